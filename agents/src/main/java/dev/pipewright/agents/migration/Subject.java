package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.integrations.checks.Check;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.scripts.Mapping;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One script with its data at hand, and the scratch space in which it is tried. */
final class Subject implements AutoCloseable {
    private final Workbench bench;
    private final Assignment assignment;
    private final SourceText source;
    private final Path scratch;
    private final Duck duck;
    private final Schemas schemas;
    private final LegacyOutput legacy;
    private final Trials trials;
    private final Trials sandboxed;
    private final Gate gate;

    Subject(Workbench bench, Assignment assignment) {
        this(bench, assignment, assignment.path());
    }

    /** @param script the file that is run, of which the assignment's may be a part */
    private Subject(Workbench bench, Assignment assignment, String script) {
        this.bench = bench;
        this.assignment = assignment;
        this.source = SourceText.decode(exists() ? bench.code().bytes(assignment.path()) : new byte[0]);
        this.scratch = Folders.createInside(bench.scratch(), "script");
        this.duck = bench.databases().borrow();
        this.schemas = new Schemas(duck, assignment, withParts(bench, script), scratch);
        this.legacy = new LegacyOutput(duck, assignment, schemas, scratch);
        this.trials = new Trials(bench.runner(), bench.codeFor(assignment.path()), assignment, legacy, scratch);
        this.sandboxed = trials.sandboxed();
        this.gate = new Gate(
                assignment,
                source,
                bench.config().expected(),
                new Embedding(duck, assignment, schemas, this::sanctioned));
    }

    /** Its parts may be the ones that name its tables. */
    private static String withParts(Workbench bench, String script) {
        return Stream.concat(Stream.of(script), bench.includes().partsOf(script).stream())
                .filter(bench.code()::has)
                .map(bench.code()::text)
                .collect(Collectors.joining("\n"));
    }

    /** A file that this script uses, whose texts are judged by running the script as it stands in {@code code}. */
    Subject part(String path, Tree code) {
        return new Subject(
                bench.with(code),
                new Assignment(
                        assignment.id(),
                        assignment.node(),
                        path,
                        assignment.inputs(),
                        assignment.expected(),
                        assignment.mapping(),
                        List.of()),
                assignment.path());
    }

    /** Among other files than the committed ones. */
    Trials trialsIn(Tree code) {
        return new Trials(bench.runner(), code, assignment, legacy, scratch);
    }

    boolean exists() {
        return bench.code().has(assignment.path());
    }

    /** As committed; empty where it is yet to be drafted. */
    String text() {
        return source.text();
    }

    Workbench bench() {
        return bench;
    }

    Assignment assignment() {
        return assignment;
    }

    Schemas schemas() {
        return schemas;
    }

    LegacyOutput legacy() {
        return legacy;
    }

    Gate gate() {
        return gate;
    }

    Trials trials() {
        return trials;
    }

    Trials sandboxed() {
        return sandboxed;
    }

    Path scratch() {
        return scratch;
    }

    Duck duck() {
        return duck;
    }

    Repeatability repeatability() {
        return new Repeatability(duck, assignment, schemas, scratch);
    }

    Script script(String text) {
        List<Column> expected = schemas.expected().values().stream()
                .flatMap(List::stream)
                .distinct()
                .toList();
        return new Script(
                assignment.path(),
                text,
                bench.engine(),
                schemas.inputs(),
                expected,
                bench.config().parameters().of(assignment.node()),
                assignment.mapping());
    }

    Variants variants(String text) {
        return new Variants(bench.catalogue(), script(text));
    }

    /** @param written what the text was seen to write, which stands in where there is no legacy output */
    String page(String text, Map<String, Path> written) {
        List<String> checks = bench.config().checks().getOrDefault(assignment.node(), List.of()).stream()
                .map(Check::name)
                .toList();
        return ScriptPage.of(
                script(text), assignment, written.isEmpty() ? schemas.expected() : schemas.columnsOf(written), checks);
    }

    private String sanctioned() {
        Mapping mapping = assignment.mapping();
        Stream<String> logic = mapping == null
                ? Stream.empty()
                : Stream.concat(
                        mapping.parameters().values().stream(),
                        mapping.transformations().stream()
                                .flatMap(step -> Stream.concat(
                                        step.attributes().values().stream(),
                                        step.ports().stream()
                                                .flatMap(port ->
                                                        Stream.of(port.name(), port.type(), port.expression())))));
        return Stream.of(
                        logic,
                        bench.config().parameters().of(assignment.node()).values().stream(),
                        assignment.guidance().stream())
                .flatMap(texts -> texts)
                .collect(Collectors.joining("\n"));
    }

    @Override
    public void close() {
        try {
            bench.databases().giveBack(duck);
        } finally {
            Folders.delete(scratch);
        }
    }
}
