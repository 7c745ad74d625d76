package dev.pipewright.integrations.powercenter;

import dev.pipewright.integrations.scripts.Mapping;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ports of a transformation, or the fields of a source or target. */
final class Ports {
    /** What the Designer gives every output port. */
    private static final String NO_DEFAULT = "ERROR('transformation error')";

    private static final Pattern SIZED = Pattern.compile("(?i).*(char|string|text|decimal|num|binary|raw).*");

    private Ports() {}

    static List<Mapping.Port> of(Element definition) {
        Stream<Element> fields = switch (definition.tag()) {
            case "SOURCE" -> definition.below("SOURCEFIELD").sorted(Comparator.comparingInt(Ports::number));
            case "TARGET" -> definition.all("TARGETFIELD").sorted(Comparator.comparingInt(Ports::number));
            default -> definition.all("TRANSFORMFIELD");
        };
        return fields.map(Ports::port).toList();
    }

    private static int number(Element field) {
        String number = field.get("FIELDNUMBER");
        return number.matches("\\d{1,9}") ? Integer.parseInt(number) : Integer.MAX_VALUE;
    }

    private static Mapping.Port port(Element field) {
        // A router's output port names the input that it copies.
        String expression = Settings.text(field.get("EXPRESSION", field.get("REF_FIELD")));
        String defaultValue = field.get("DEFAULTVALUE").strip();
        return new Mapping.Port(
                field.name(),
                type(field),
                role(field),
                expression.equalsIgnoreCase(field.name()) ? "" : expression,
                field.get("GROUP"),
                defaultValue.equals(NO_DEFAULT) ? "" : defaultValue);
    }

    private static String type(Element field) {
        String type = field.get("DATATYPE").replace("(p,s)", "");
        if (!SIZED.matcher(type).matches() || field.get("PRECISION").isEmpty()) {
            return type;
        }
        String scale = field.get("SCALE", "0");
        return type + "(" + field.get("PRECISION") + (scale.equals("0") ? "" : "," + scale) + ")";
    }

    private static String role(Element field) {
        return Stream.of(
                        field.get("PORTTYPE"),
                        field.get("EXPRESSIONTYPE").replace("GENERAL", ""),
                        field.get("KEYTYPE").contains("PRIMARY") ? "PRIMARY KEY" : "",
                        field.get("ISSORTKEY").equals("YES") ? "SORT " + field.get("SORTDIRECTION", "ASCENDING") : "")
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining("/"));
    }
}
