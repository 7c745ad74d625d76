package dev.pipewright.integrations.powercenter;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.powercenter.Definitions.Found;
import dev.pipewright.integrations.scripts.ComponentTypes;
import dev.pipewright.integrations.scripts.Mapping;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns one exported mapping into a {@link Mapping}, with shortcuts, reusable objects and mapplets put in their place. */
final class Reduction {
    /** Mapplets that hold each other could otherwise multiply without end. */
    private static final int MOST_INSTANCES = 5_000;

    private static final int DEEPEST = 16;
    private static final Pattern FUNCTION = Pattern.compile("(?i):UDF\\.(\\w+)");

    /** An instance under its name in the result. {@code mapplet} is its definition if it was put in place. */
    private record Placed(
            String name, String type, @Nullable Element mapplet) {}

    private record End(String transformation, String port) {}

    private final Definitions definitions;
    private final Settings settings;
    private final Consumer<String> lacking;
    private final Map<String, Mapping.Transformation> transformations = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<List<String>, Map<String, String>> links = new LinkedHashMap<>();
    private final Map<String, String> parameters = new TreeMap<>();
    private int instances;

    private Reduction(Definitions definitions, Found mapping, Consumer<String> lacking) {
        this.definitions = definitions;
        this.settings = new Settings(definitions.sessionsOf(mapping));
        this.lacking = lacking;
    }

    /** {@code lacking} hears of each object that the mapping uses and no export defines. */
    static Mapping of(String name, Found mapping, Definitions definitions, Consumer<String> lacking) {
        Reduction reduction = new Reduction(definitions, mapping, lacking);
        reduction.add(mapping, "", 0);
        List<Mapping.Link> links = reduction.links.entrySet().stream()
                .map(link ->
                        new Mapping.Link(link.getKey().get(0), link.getKey().get(1), link.getValue()))
                .toList();
        return new Mapping(name, reduction.inFlowOrder(links), links, reduction.parameters);
    }

    private void add(Found container, String prefix, int depth) {
        Element element = container.element();
        Map<String, List<Placed>> placed = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Element instance : instancesOf(container)) {
            if (++instances > MOST_INSTANCES || depth > DEEPEST) {
                throw new BadInputException("its mapplets hold each other, or it has over 5,000 transformations");
            }
            placed.computeIfAbsent(instance.name(), name -> new ArrayList<>())
                    .add(place(container, instance, prefix, depth));
        }
        element.all("CONNECTOR")
                .forEach(connector -> end(placed, connector, "FROM")
                        .ifPresent(from -> end(placed, connector, "TO")
                                .ifPresent(to -> links.computeIfAbsent(
                                                List.of(from.transformation(), to.transformation()),
                                                key -> new LinkedHashMap<>())
                                        .put(to.port(), from.port()))));
        element.all("MAPPINGVARIABLE")
                .forEach(variable -> parameters.putIfAbsent(
                        variable.name().replaceFirst("^\\$\\$", ""), variable.get("DEFAULTVALUE")));
    }

    /** Tools other than the Designer leave instances out, and then the transformations and connectors tell them. */
    private List<Element> instancesOf(Found container) {
        Element element = container.element();
        List<Element> all = new ArrayList<>(element.all("INSTANCE").toList());
        Set<String> named = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        all.forEach(instance -> named.addAll(List.of(instance.name(), instance.get("TRANSFORMATION_NAME"))));
        element.all("TRANSFORMATION")
                .filter(own -> !own.get("TYPE").equals("Mapplet") && named.add(own.name()))
                .forEach(own -> all.add(instance(own.name(), "TRANSFORMATION")));
        element.all("CONNECTOR").forEach(connector -> {
            for (List<String> side : List.of(List.of("FROMINSTANCE", "SOURCE"), List.of("TOINSTANCE", "TARGET"))) {
                String name = connector.get(side.get(0));
                if (definitions.find(container.folder(), side.get(1), name, "").isPresent() && named.add(name)) {
                    all.add(instance(name, side.get(1)));
                }
            }
        });
        return all;
    }

    private static Element instance(String name, String tag) {
        return new Element("INSTANCE", Map.of("NAME", name, "TYPE", tag), List.of());
    }

    private Placed place(Found container, Element instance, String prefix, int depth) {
        String tag = tagOf(instance);
        String defined = instance.get("TRANSFORMATION_NAME", instance.name());
        Found found = own(container, instance, defined)
                .or(() -> definitions.find(container.folder(), tag, defined, instance.get("DBDNAME")))
                .orElseGet(() -> new Found(container.folder(), instance(defined, tag)));
        Element definition = found.element();
        String name = prefix + instance.name();
        if (definition.tag().equals("MAPPLET")) {
            add(found, name + ".", depth + 1);
            return new Placed(name, "Mapplet", definition);
        }
        if (!definition.tag().equals(tag)) {
            lacking.accept(definition.get("REFOBJECTNAME", defined));
        }
        String type = tag.equals("TRANSFORMATION")
                ? definition.get("TEMPLATENAME", instance.get("TRANSFORMATION_TYPE", definition.get("TYPE")))
                : tag;
        List<Mapping.Port> ports = Ports.of(definition);
        Map<String, String> attributes = Settings.of(definition);
        attributes.putAll(Settings.of(instance));
        settings.override(name, type, attributes);
        if (tag.equals("SOURCE") || tag.equals("TARGET")) {
            attributes.put(Mapping.TABLE, table(definition, attributes));
        }
        container
                .element()
                .all("TARGETLOADORDER")
                .filter(order ->
                        tag.equals("TARGET") && order.get("TARGETINSTANCE").equals(instance.name()))
                .forEach(order -> attributes.put("Target Load Order", order.get("ORDER", "1")));
        addFunctions(found.folder(), ports, attributes);
        String family = ComponentTypes.named(type).replaceFirst("_transformation$", "");
        while (transformations.containsKey(name)) {
            name += " (" + family + ")";
        }
        transformations.put(name, new Mapping.Transformation(name, family, ports, attributes));
        return new Placed(name, instance.get("TRANSFORMATION_TYPE"), null);
    }

    private static String tagOf(Element instance) {
        return instance.get(
                "TYPE",
                switch (instance.get("TRANSFORMATION_TYPE")) {
                    case "Source Definition" -> "SOURCE";
                    case "Target Definition" -> "TARGET";
                    case "Mapplet" -> "MAPPLET";
                    default -> "TRANSFORMATION";
                });
    }

    private static Optional<Found> own(Found container, Element instance, String name) {
        return container
                .element()
                .all(tagOf(instance))
                .filter(own -> own.name().equalsIgnoreCase(name))
                .filter(own -> !instance.get("REUSABLE").equals("YES")
                        || own.get("REUSABLE").equals("YES"))
                .findFirst()
                .map(own -> new Found(container.folder(), own));
    }

    /** A session may name another table, unless it leaves that to a parameter. */
    private static String table(Element definition, Map<String, String> attributes) {
        return Stream.of("Source Table Name", "Target Table Name")
                .map(name -> attributes.getOrDefault(name, ""))
                .filter(table -> table.matches("(.*\\.)?[^$.][^.]*"))
                .findFirst()
                .orElse(definition.get("REFOBJECTNAME", definition.name()));
    }

    /** The bodies of the user-defined functions that it calls, and that those call. */
    private void addFunctions(String folder, List<Mapping.Port> ports, Map<String, String> attributes) {
        Deque<String> code = new ArrayDeque<>(attributes.values());
        ports.forEach(port -> code.add(port.expression()));
        while (!code.isEmpty()) {
            FUNCTION.matcher(code.remove())
                    .results()
                    .flatMap(call -> definitions.find(folder, "EXPRMACRO", call.group(1), "").stream())
                    .map(Found::element)
                    .forEach(function -> {
                        String head = function.all("MACROARGUMENT")
                                .map(Element::name)
                                .collect(Collectors.joining(", ", ":UDF." + function.name() + "(", ")"));
                        if (attributes.put(head, Settings.text(function.get("EXPRESSION"))) == null) {
                            code.add(function.get("EXPRESSION"));
                        }
                    });
        }
    }

    /** A mapplet's port stands for one of its input or output transformations. */
    private static Optional<End> end(Map<String, List<Placed>> placed, Element connector, String side) {
        String port = connector.get(side + "FIELD");
        return placed.getOrDefault(connector.get(side + "INSTANCE"), List.of()).stream()
                .min(Comparator.comparing(one -> !one.type().equals(connector.get(side + "INSTANCETYPE"))))
                .flatMap(one -> one.mapplet() == null
                        ? Optional.of(new End(one.name(), port))
                        : one.mapplet()
                                .all("TRANSFORMATION")
                                .flatMap(face -> face.all("TRANSFORMFIELD"))
                                .filter(field -> field.name().equals(port)
                                        && !field.get("MAPPLETGROUP").isEmpty())
                                .findFirst()
                                .map(field -> new End(
                                        one.name() + "." + field.get("MAPPLETGROUP"), field.get("REF_FIELD", port))));
    }

    private List<Mapping.Transformation> inFlowOrder(List<Mapping.Link> flows) {
        Map<String, List<String>> inputs = flows.stream()
                .collect(Collectors.groupingBy(
                        Mapping.Link::to, Collectors.mapping(Mapping.Link::from, Collectors.toList())));
        return new Graph(transformations.keySet().stream()
                        .map(name -> new Node(
                                name,
                                Node.Role.MODEL,
                                name,
                                null,
                                "",
                                inputs.getOrDefault(name, List.of()),
                                List.of(),
                                List.of()))
                        .toList())
                .inOrder().stream()
                        .map(node -> Objects.requireNonNull(transformations.get(node.name())))
                        .toList();
    }
}
