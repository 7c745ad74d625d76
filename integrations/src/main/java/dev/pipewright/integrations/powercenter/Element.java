package dev.pipewright.integrations.powercenter;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** An element of an export, with only the attributes and children that bear on behaviour. */
record Element(String tag, Map<String, String> attributes, List<Element> children) {
    /** Empty when it is not set. */
    String get(String attribute) {
        return attributes.getOrDefault(attribute, "");
    }

    String get(String attribute, String otherwise) {
        return attributes.getOrDefault(attribute, otherwise);
    }

    String name() {
        return get("NAME");
    }

    Stream<Element> all(String childTag) {
        return children.stream().filter(child -> child.tag.equals(childTag));
    }

    /** Those at any depth, in the order of the file. */
    Stream<Element> below(String childTag) {
        return children.stream()
                .flatMap(child ->
                        Stream.concat(Stream.of(child).filter(own -> own.tag.equals(childTag)), child.below(childTag)));
    }
}
