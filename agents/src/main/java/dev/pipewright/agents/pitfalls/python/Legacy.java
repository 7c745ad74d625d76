package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.scripts.Component;
import dev.pipewright.integrations.scripts.Components;
import dev.pipewright.integrations.scripts.Mapping.Transformation;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a converter's markers and the PowerCenter mapping say about a place in a script. */
final class Legacy {
    private final Script script;
    private final Python python;
    private final List<Component> components;
    private final Map<Component, Boolean> marked = new HashMap<>();

    Legacy(Script script, Python python) {
        this.python = python;
        this.script = script;
        this.components = Components.of(script.path(), script.text());
    }

    /** The type of the component, where a marker or the mapping gives it; else empty. */
    String typeAt(Call call) {
        Component component = componentAt(call);
        boolean hasMarker = marked.computeIfAbsent(
                component, unknown -> hintsAt(call, "#\\s*(processing node|component)\\s[^,\\n]+,\\s*type"));
        return hasMarker
                ? component.type()
                : transformationAt(call).map(Transformation::type).orElse("");
    }

    /** The one that its component or its variable is named after. */
    Optional<Transformation> transformationAt(Call call) {
        return Stream.of(
                        componentAt(call).name(),
                        python.statementOf(call).target().replaceAll("(?i)^df_|_df$", ""))
                .flatMap(name ->
                        script.transformations().filter(each -> each.name().equalsIgnoreCase(name)))
                .findFirst();
    }

    /** The ports that have a role, such as {@code MASTER}. */
    static List<String> ports(Stream<Transformation> transformations, String role) {
        return transformations
                .flatMap(each -> each.portsWith(role).stream())
                .distinct()
                .toList();
    }

    /** The port that a column stands for, without the {@code NODE___} that converters put before it. */
    static String portOf(String column) {
        return column.replaceFirst("^.*___", "");
    }

    /** Whether a port adds to its own last value, or hands on one that does. */
    boolean accumulates(String name) {
        return script.transformations()
                .flatMap(each -> each.ports().stream()
                        .filter(port -> port.name().equalsIgnoreCase(name))
                        .flatMap(port -> each.ports().stream()
                                .filter(other -> other.equals(port)
                                        || other.name()
                                                .equalsIgnoreCase(
                                                        port.expression().strip()))))
                .anyMatch(port -> port.role().toUpperCase(Locale.ROOT).contains("VARIABLE")
                        && port.expression().contains("+")
                        && Naming.mentions(port.expression(), port.name()));
    }

    /** The transformation of this type that a call was converted from: the one of its name, or else the mapping's only one. */
    Optional<Transformation> transformationAt(Call call, String type) {
        List<Transformation> all = script.transformations()
                .filter(each -> each.type().equals(type))
                .toList();
        return transformationAt(call)
                .or(() -> all.size() == 1 && typeAt(call).isEmpty() ? Optional.of(all.get(0)) : Optional.empty())
                .filter(all::contains);
    }

    /** In lower case; empty if it is not known. */
    String attributeAt(Call call, String type, String attribute) {
        return transformationAt(call, type)
                .map(found -> found.attribute(attribute))
                .orElse("")
                .toLowerCase(Locale.ROOT);
    }

    /** In lower case; empty if it is not known. */
    String lookupPolicyAt(Call join) {
        return transformationAt(join, "lookup")
                .map(Transformation::lookupPolicy)
                .orElse("");
    }

    /** Whether the component's code or comments say something. That may rank alternatives, and never proves one. */
    boolean hintsAt(Call call, String pattern) {
        return Pattern.compile(pattern, Pattern.CASE_INSENSITIVE)
                .matcher(componentAt(call).span().in(script.text()))
                .find();
    }

    private Component componentAt(Call call) {
        return Components.at(components, call.nameSpan().start());
    }
}
