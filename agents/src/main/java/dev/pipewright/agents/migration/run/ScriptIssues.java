package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.migration.Examination;
import dev.pipewright.agents.migration.Lead;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.SuspectComponent;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.Issues;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The issues of one script: one for each suspect component, and one for the script as a whole if it is escalated. */
record ScriptIssues(Issues issues, String id, String node, String path) {
    private static final String WHOLE = "script";

    /** Opens them in the order of the text, and then has them analysed side by side. */
    void openAndAnalyse(List<SuspectComponent> components, Examination examination) {
        Map<Long, SuspectComponent> opened = new LinkedHashMap<>();
        components.forEach(component -> opened.put(open(component), component));
        opened.entrySet().parallelStream().forEach(issue -> {
            issues.label(issue.getKey(), Issue.Status.IN_ANALYSIS);
            SuspectComponent.Analysis analysis = examination.analyse(issue.getValue());
            comment(issue.getKey(), analysis.reason());
            issues.label(issue.getKey(), analysis.valid() ? Issue.Status.READY_FOR_TESTING : Issue.Status.REJECTED);
        });
    }

    /** Testing has the last word: it can mend a component that analysis rejected, and find one that another fault hid. */
    void conclude(Validation result, Predicate<Validation.Attempt> hasBranch) {
        Set<Long> current = new HashSet<>();
        Map<String, List<Lead>> byComponent = result.findings().stream()
                .collect(Collectors.groupingBy(Lead::component, LinkedHashMap::new, Collectors.toList()));
        byComponent.forEach((name, leads) -> {
            long number = open(new SuspectComponent(name, leads.get(0).type(), leads));
            Lead.Verdict verdict =
                    Collections.min(leads.stream().map(Lead::verdict).toList());
            comment(number, explain(verdict, result));
            issues.label(number, statusOf(verdict, result));
            current.add(number);
        });
        if (result.status() == Status.ESCALATED) {
            long number = issues.ensure(id, WHOLE, title(node + " is not validated"), escalation(result, hasBranch));
            issues.label(number, Issue.Status.ESCALATED);
            current.add(number);
        }
        for (Issue issue : issues.of(id)) {
            if (!current.contains(issue.number()) && issue.status() != Issue.Status.CLOSED) {
                comment(issue.number(), "This no longer applies. " + result.summary());
                issues.label(issue.number(), Issue.Status.CLOSED);
            }
        }
    }

    private long open(SuspectComponent component) {
        Markdown body = new Markdown()
                .strong("%s (%s) in %s may not do what the legacy system did."
                        .formatted(component.name(), component.type().replace('_', ' '), path))
                .bullets(List.of(
                        "Known issues: " + String.join(", ", component.knownIssues()),
                        "Category: " + component.category().label()));
        for (Lead lead : component.leads()) {
            body.heading(2, "Line " + lead.line() + ": " + lead.knownIssue())
                    .code("", lead.code())
                    .paragraph(lead.why() + (lead.remedy().isEmpty() ? "" : " Remedy: " + lead.remedy() + "."));
        }
        return issues.ensure(
                id,
                "component:" + Digest.of(component.name()).substring(0, 16),
                title("%s, %s: %s (%s)"
                        .formatted(
                                node,
                                component.name(),
                                Words.list(component.knownIssues()),
                                component.category().label())),
                body.toString());
    }

    private static String explain(Lead.Verdict verdict, Validation result) {
        return switch (verdict) {
            case FIXED ->
                result.needsReview()
                        ? "Its change is part of a proven fix, which waits for a person's review."
                        : "Its change is part of a proven fix, which is merged into the validation branch.";
            case HELPED -> "Its change brought the output closer to the legacy output, but not all the way.";
            case OPEN -> "This may be why the script differs, and no attempt settled it.";
            case ADVICE -> "This is advice. The output does not depend on it, so nothing was changed.";
            case CLEARED -> "It makes no difference on this data, so nothing was changed.";
        };
    }

    private static Issue.Status statusOf(Lead.Verdict verdict, Validation result) {
        if (verdict == Lead.Verdict.ADVICE || verdict == Lead.Verdict.CLEARED) {
            return Issue.Status.CLOSED;
        }
        if (result.status() == Status.ESCALATED) {
            return Issue.Status.ESCALATED;
        }
        return result.needsReview() ? Issue.Status.READY_FOR_TESTING : Issue.Status.CLOSED;
    }

    private String escalation(Validation result, Predicate<Validation.Attempt> hasBranch) {
        Branches branches = new Branches(id);
        Markdown body = new Markdown()
                .strong(result.summary())
                .paragraph(result.nextStep())
                .paragraph(
                        "Mend %s on the default branch, or push to %s. It is then validated again by itself, and so are the scripts that wait for it."
                                .formatted(path, branches.work()))
                .section("As committed", differences(result.before()))
                .section("After the closest attempt", differences(result.after()));
        if (!result.attempts().isEmpty()) {
            body.heading(2, "Attempts")
                    .table(
                            List.of("Branch", "Changes", "Result"),
                            result.attempts().stream()
                                    .map(attempt -> List.of(
                                            hasBranch.test(attempt) ? branches.test(attempt.number()) : "none",
                                            String.join("; ", attempt.changes()),
                                            attempt.result()))
                                    .toList());
        }
        return body.section("Notes", result.notes()).toString();
    }

    private static List<String> differences(Map<String, Difference> tables) {
        List<String> lines = new ArrayList<>();
        tables.forEach((table, difference) -> {
            lines.add(OfferText.describe(table, difference));
            lines.addAll(difference.schemaDifferences());
            lines.addAll(difference.samples());
        });
        return lines;
    }

    private void comment(long number, String text) {
        issues.comment(number, new Markdown().paragraph(text).toString());
    }

    private static String title(String text) {
        return Words.shorten(Words.oneLine(text), 200);
    }
}
