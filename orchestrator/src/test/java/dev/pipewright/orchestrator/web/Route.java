package dev.pipewright.orchestrator.web;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One method and path that the service answers, found in its classes. A parameter that lists its values gives a route for each. */
public record Route(String verb, String path, Method method) {
    private static final Pattern CHOICE = Pattern.compile("\\{\\w+:([\\w/.]+(?:\\|[\\w/.]+)+)}");

    /** Reading the classes takes seconds. */
    private static final List<Route> ALL = find();

    public static List<Route> all() {
        return ALL;
    }

    private static List<Route> find() {
        return new ClassFileImporter()
                        .withImportOption(new ImportOption.DoNotIncludeTests())
                        .importPackages("dev.pipewright.orchestrator")
                        .stream()
                        .filter(type -> type.isAnnotatedWith(Path.class))
                        .flatMap(type -> Stream.of(type.reflect().getDeclaredMethods()))
                        .flatMap(Route::of)
                        .sorted(Comparator.comparing(Route::toString))
                        .toList();
    }

    private static Stream<Route> of(Method method) {
        String template = ("/"
                        + method.getDeclaringClass().getAnnotation(Path.class).value() + "/"
                        + Optional.ofNullable(method.getAnnotation(Path.class))
                                .map(Path::value)
                                .orElse(""))
                .replaceAll("/+", "/")
                .replaceFirst("(?<=.)/$", "")
                .replaceAll("\\{id:[^/]*}", "{id}");
        Matcher choice = CHOICE.matcher(template);
        List<String> paths = choice.find()
                ? Stream.of(choice.group(1).split("\\|", -1))
                        .map(choice::replaceFirst)
                        .toList()
                : List.of(template);
        return Stream.of(method.getAnnotations())
                .flatMap(annotation ->
                        Stream.ofNullable(annotation.annotationType().getAnnotation(HttpMethod.class)))
                .flatMap(verb -> paths.stream().map(path -> new Route(verb.value(), path, method)));
    }

    public Optional<Role> role() {
        return Guards.neededFor(method);
    }

    public boolean isForBrowsers() {
        return method.getDeclaringClass().isAnnotationPresent(ForBrowsers.class);
    }

    @Override
    public String toString() {
        return verb + " " + path;
    }
}
