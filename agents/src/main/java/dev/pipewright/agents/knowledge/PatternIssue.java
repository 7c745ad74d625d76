package dev.pipewright.agents.knowledge;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.agents.knownissues.CodeSpan;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.KnownIssue;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.text.Words;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A team's known issue that has rewrite patterns. A match alone is no finding: {@link PatternSearch} says where one is. */
record PatternIssue(IssueEntry entry) implements KnownIssue {
    @Override
    public String id() {
        return entry.id();
    }

    @Override
    public List<Finding> recognise(Investigation investigation) {
        return List.of();
    }

    /** The lines that it matches in macros and in the models that the fault involves, those that fail first. */
    List<CodeSpan> places(Investigation investigation) {
        Tree code = investigation.bench().code();
        Set<String> failing = pathsOf(
                investigation,
                node -> investigation.symptoms().stream()
                        .anyMatch(symptom -> symptom.node().equals(node)));
        Set<String> elsewhere =
                pathsOf(investigation, node -> !investigation.scope().contains(node));
        return code.paths().stream()
                .filter(path ->
                        !path.startsWith(TeamKnowledge.FOLDER) && !elsewhere.contains(path) && entry.reaches(path))
                .filter(path -> investigation.bench().pipeline().isLogic(code, path))
                .sorted(Comparator.comparing(path -> !failing.contains(path)))
                .flatMap(path -> {
                    String text = code.text(path);
                    List<String> lines = text.lines().toList();
                    return entry.rewriter().lines(text).stream()
                            .map(line -> new CodeSpan(
                                    path,
                                    line,
                                    Words.shorten(lines.get(line - 1).strip(), 200)));
                })
                .toList();
    }

    private static Set<String> pathsOf(Investigation investigation, Predicate<String> isWanted) {
        return investigation.current().graph().nodes().stream()
                .filter(node -> isWanted.test(node.name()))
                .map(Node::path)
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
    }

    Remedy remedy(Investigation investigation, List<CodeSpan> places) {
        Tree code = investigation.bench().code();
        Map<String, String> files = new TreeMap<>();
        places.stream()
                .collect(Collectors.groupingBy(CodeSpan::path, Collectors.mapping(CodeSpan::line, Collectors.toSet())))
                .forEach((path, lines) -> files.put(path, entry.rewriter().apply(code.text(path), lines::contains)));
        return new Remedy(
                "Apply the team's known issue " + id() + " in " + Words.list(files.keySet()),
                new Remedy.Rewrite(files),
                false);
    }

    /** {@code replaced} is what other rules found and could not mend as well. */
    Finding finding(Investigation investigation, List<CodeSpan> places, List<Finding> replaced) {
        List<String> models = investigation.current().graph().inOrder().stream()
                .filter(node -> places.stream().anyMatch(place -> place.path().equals(node.path())))
                .map(Node::name)
                .toList();
        List<String> showing = Stream.concat(
                        models.stream(), investigation.symptoms().stream().map(Symptom::node))
                .toList();
        String subject = Stream.of(
                        showing, investigation.reported(), List.of(places.get(0).path()))
                .flatMap(Collection::stream)
                .findFirst()
                .orElseThrow();
        List<String> evidence = Stream.of(
                        investigation.symptoms().stream().limit(2).map(Symptom::text),
                        replaced.stream().map(Finding::summary),
                        Stream.of("The pattern in %s fits %s that the fix needs."
                                .formatted(entry.path(), Words.count(places.size(), "line"))))
                .flatMap(sentences -> sentences)
                .distinct()
                .toList();
        return new Finding(
                id(),
                investigation.symptoms().stream()
                        .map(Symptom::category)
                        .findFirst()
                        .orElse(Category.QUALITY_FAILURE),
                subject,
                "",
                "%s has the team's known issue %s: %s."
                        .formatted(subject, id(), entry.check().replaceFirst("\\.$", "")),
                evidence,
                "Follow " + entry.path() + ".",
                places,
                investigation.affectedBy(showing.isEmpty() ? List.of(subject) : showing));
    }

    @Override
    public List<Remedy> remedies(Finding finding, Investigation investigation) {
        // A finding about a column comes from one of the entry's conversions.
        return finding.about().isEmpty() && !finding.spans().isEmpty()
                ? List.of(remedy(investigation, finding.spans()))
                : List.of();
    }
}
