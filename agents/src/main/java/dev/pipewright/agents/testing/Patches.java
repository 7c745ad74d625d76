package dev.pipewright.agents.testing;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.knownissues.Remedy.Deduplicate;
import dev.pipewright.agents.knownissues.Remedy.ReadColumn;
import dev.pipewright.agents.knownissues.Remedy.ReadTable;
import dev.pipewright.agents.knownissues.Remedy.Rewrite;
import dev.pipewright.agents.proof.Patch;
import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.ColumnChange;
import dev.pipewright.integrations.sql.InputChange;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Turns a set of remedies into patches. The code is mended first, and then taught to read today's inputs. */
final class Patches {
    private static final int STYLES = 3;

    private final Investigation investigation;
    private final Pipeline pipeline;
    private final List<Remedy> remedies;

    Patches(Investigation investigation, List<Remedy> remedies) {
        this.investigation = investigation;
        this.pipeline = investigation.bench().pipeline();
        this.remedies = remedies;
    }

    /** The same fix written in up to three ways, the smallest first. */
    List<Patch> all() {
        Tree mended = investigation.bench().code();
        for (Rewrite rewrite : edits(Rewrite.class).toList()) {
            for (Map.Entry<String, String> file : rewrite.files().entrySet()) {
                mended = mended.withText(file.getKey(), file.getValue());
            }
        }
        if (remedies.stream().allMatch(remedy -> remedy.edit() instanceof Rewrite)) {
            return List.of(Patch.of(mended));
        }
        Map<String, Patch> distinct = new LinkedHashMap<>();
        for (int style = 0; style < STYLES; style++) {
            Tree adapted = adapt(mended, style);
            distinct.putIfAbsent(adapted.id(), new Patch(adapted, mended));
        }
        return List.copyOf(distinct.values());
    }

    private Tree adapt(Tree mended, int style) {
        Graph graph = investigation.scope().graph();
        Catalog old = investigation.schemas().catalog();
        Function<Node, Optional<List<Column>>> oldColumns = node -> old.columns(node.name())
                .map(names -> names.stream().map(name -> new Column(name, "")).toList())
                .or(() -> investigation
                        .baseline()
                        .flatMap(baseline -> baseline.run().columns(node.name())));
        Schemas before = Schemas.of(graph, mended, oldColumns);
        Schemas after = new Schemas(graph);
        Catalog today = relation -> edits(ReadTable.class)
                .filter(edit -> edit.table().equalsIgnoreCase(relation))
                .findFirst()
                .map(edit -> after.catalog().columns(edit.source()))
                .orElseGet(() -> after.catalog().columns(relation));
        Tree code = mended;
        for (Node node : graph.inOrder()) {
            String path = node.path();
            if (path != null
                    && code.has(path)
                    && investigation.scope().contains(node.name())
                    && pipeline.isLogic(code, path)) {
                List<InputChange> changes = node.reads().stream()
                        .flatMap(source -> namesFor(before, node, source).stream()
                                .flatMap(name -> change(mended, source, name).stream()))
                        .toList();
                for (String file : Stream.concat(Stream.of(path), pipeline.partsOf(code, path).stream())
                        .toList()) {
                    // One place restores an input: the script, or else its parts, which another script may have seen
                    // to.
                    if (pipeline.isLogic(code, file)
                            && (file.equals(path)
                                    || (code.text(path).equals(mended.text(path))
                                            && code.text(file).equals(mended.text(file))))) {
                        List<String> candidates = pipeline.adapt(code, file, before.catalog(), today, changes);
                        if (candidates.size() > 1
                                && candidates.get(0).equals(code.text(file))
                                && hidesAChangedColumn(node)) {
                            candidates = candidates.subList(1, candidates.size());
                        }
                        code = code.withText(file, candidates.get(Math.min(style, candidates.size() - 1)));
                    }
                }
            } else if (path == null && investigation.scope().contains(node.name())) {
                for (InputChange change : node.reads().stream()
                        .flatMap(source -> change(mended, source, source).stream())
                        .toList()) {
                    code = pipeline.adaptDeclared(code, node, before.catalog(), today, change);
                }
            }
            after.add(node, code, node.isSource() ? todaysColumns(node) : oldColumns.apply(node));
        }
        Map<String, Map<String, String>> newNames = new TreeMap<>();
        edits(ReadColumn.class)
                .filter(edit -> !edit.column().equalsIgnoreCase(edit.from()))
                .forEach(edit -> newNames.computeIfAbsent(edit.source(), source -> new TreeMap<>())
                        .put(edit.column(), edit.from()));
        for (Map.Entry<String, Map<String, String>> source : newNames.entrySet()) {
            code = pipeline.followRenames(code, source.getKey(), source.getValue());
        }
        for (ReadTable edit : edits(ReadTable.class).toList()) {
            code = pipeline.redirectSource(code, edit.source(), edit.table()).orElse(code);
        }
        return code;
    }

    /** Its text then looks as if it could stay as it is, and cannot. */
    private boolean hidesAChangedColumn(Node model) {
        return edits(ReadColumn.class)
                .anyMatch(edit ->
                        investigation.usersOf(edit.source(), edit.column()).contains(model.name())
                                && !investigation
                                        .schemas()
                                        .usersOf(edit.source(), edit.column())
                                        .contains(model.name()));
    }

    /** A script knows every source by its table. */
    private List<String> namesFor(Schemas schemas, Node model, String source) {
        return investigation.bench().config().kind() == PipelineConfig.Kind.PYSPARK
                        || Cell.isPython(requireNonNull(model.path()))
                ? List.of(source)
                : schemas.namesFor(model.name(), source);
    }

    private Optional<List<Column>> todaysColumns(Node source) {
        String table = investigation.sources().stream()
                .filter(drift -> drift.source().equals(source.name()))
                .map(SourceDrift::table)
                .findFirst()
                .orElse(source.table());
        return Optional.ofNullable(investigation.current().inputs().tables().get(table));
    }

    /** What changed about a source, for a model that knows it as {@code name}. */
    private Optional<InputChange> change(Tree code, String source, String name) {
        List<ColumnChange> columns = edits(ReadColumn.class)
                .filter(edit -> edit.source().equalsIgnoreCase(source))
                .map(edit -> {
                    String template = edit.template();
                    return new ColumnChange(
                            edit.column(),
                            edit.from(),
                            template == null ? null : value -> template.replace(Conversion.VALUE, value));
                })
                .toList();
        Optional<String> table = edits(ReadTable.class)
                .filter(edit -> edit.source().equalsIgnoreCase(source)
                        && pipeline.redirectSource(code, source, edit.table()).isEmpty())
                .map(ReadTable::table)
                .findFirst();
        Optional<Deduplicate> copies = edits(Deduplicate.class)
                .filter(edit -> edit.source().equalsIgnoreCase(source))
                .findFirst();
        return columns.isEmpty() && table.isEmpty() && copies.isEmpty()
                ? Optional.empty()
                : Optional.of(new InputChange(
                        name,
                        table.orElse(null),
                        columns,
                        copies.isPresent(),
                        copies.map(Deduplicate::key).orElse(List.of())));
    }

    private <T extends Remedy.Edit> Stream<T> edits(Class<T> type) {
        return remedies.stream().map(Remedy::edit).filter(type::isInstance).map(type::cast);
    }
}
