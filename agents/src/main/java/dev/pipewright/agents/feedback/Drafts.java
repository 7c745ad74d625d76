package dev.pipewright.agents.feedback;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.knowledge.Blocks;
import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.knowledge.Lexed;
import dev.pipewright.agents.knowledge.RewritePattern;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.events.Digest;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Writes what a decision teaches as a file under {@code known-issues/}. Only names and code go in, never a finding's text, which may quote rows. */
record Drafts(Decision decision) {
    private static final String FOLDER = TeamKnowledge.FOLDER + "known-issues/";

    /** {@code by} completes "learned from the fix that …". */
    Lesson addition(Generalisation learned, String by, Function<String, Optional<String>> explain) {
        String id = idOf(newWords(learned), learned.fingerprint());
        String check = checkFor(learned.patterns(), learned.conversions());
        String origin = "Learned from the fix that %s for %s in %s."
                .formatted(
                        by,
                        subjects(),
                        decision.incident().isEmpty() ? "a migration" : "incident " + decision.incident());
        Function<Markdown, String> entry = prose -> frontMatter(check, learned.components(), "") + prose + "\n"
                + blocks(learned.patterns(), learned.conversions());
        String draft = entry.apply(new Markdown().paragraph(origin));
        String text = explain.apply(draft)
                .map(words -> entry.apply(new Markdown()
                        .paragraph(Words.shorten(Disclosure.MASKED.apply(words), 1_500))
                        .paragraph(origin + " A language model worded the explanation.")))
                .orElse(draft);
        return new Lesson(
                FOLDER + id + ".md",
                text,
                "Add the known issue " + id,
                origin
                        + " Applied to the old code, it makes the same change. Once this is merged, the same fault elsewhere is repaired without a model, if the proof gate agrees.",
                "add " + learned.fingerprint());
    }

    Lesson correction(IssueEntry entry, String file, List<RewritePattern> patterns, List<String> conversions) {
        String blocks = blocks(patterns, conversions);
        return new Lesson(
                entry.path(),
                // A checklist line that we wrote follows the pattern; one that people wrote stays.
                Blocks.replace(file, blocks)
                        .replace(
                                quoted(checkFor(entry.rewriter().patterns(), entry.conversions())),
                                quoted(checkFor(patterns, conversions))),
                "Correct the known issue " + entry.id(),
                "A person amended what it did to %s before merging, in incident %s. With this correction it makes their change."
                        .formatted(subjects(), decision.incident()),
                "correct " + entry.path() + blocks);
    }

    Lesson removal(IssueEntry entry) {
        return new Lesson(
                entry.path(),
                null,
                "Remove the known issue " + entry.id(),
                "Its fix for %s was not wanted in incident %s: %s".formatted(subjects(), decision.incident(), reason()),
                "remove " + entry.path() + entry.text());
    }

    Lesson dismissal(List<Finding> findings) {
        List<String> markers =
                findings.stream().map(Finding::marker).distinct().sorted().toList();
        String fingerprint = "dismiss " + markers + categories();
        String what = "%s on %s"
                .formatted(
                        Words.list(findings.stream()
                                .map(Finding::knownIssue)
                                .distinct()
                                .toList()),
                        subjects());
        String origin = "In incident %s, a person %s %s: %s"
                .formatted(
                        decision.incident(),
                        decision.kind() == Decision.Kind.DECLINED ? "declined the fix for" : "rejected",
                        what,
                        reason());
        String effect =
                "Any such finding then gets no issue, merge request or Slack message. It is still listed among the incidents, and in the notification on Kafka.";
        return new Lesson(
                FOLDER
                        + idOf(
                                Stream.of(
                                        "dismiss",
                                        findings.get(0).subject(),
                                        findings.get(0).about()),
                                fingerprint) + ".md",
                frontMatter(reason(), List.of(IssueEntry.ANY_COMPONENT), "dismiss: " + Json.write(markers) + "\n")
                        + new Markdown()
                                .paragraph(origin)
                                .paragraph(effect + " Delete this file to have it handled again."),
                "Dismiss " + what + " from now on",
                origin + " " + effect,
                fingerprint);
    }

    private String frontMatter(String check, List<String> components, String more) {
        return "---\ncheck: %s\ncomponents: %s\ncategories: %s\n%s---\n"
                .formatted(quoted(check), String.join(", ", components), categories(), more);
    }

    private static String checkFor(List<RewritePattern> patterns, List<String> conversions) {
        return Stream.concat(
                        conversions.stream().map(text -> "A source column needs " + text + " to get its old form back"),
                        patterns.stream()
                                .map(pattern -> pattern.match()
                                        + (pattern.rewrite().isEmpty()
                                                ? " may have to go"
                                                : " may have to be " + pattern.rewrite())))
                .collect(joining("; "));
    }

    private static String quoted(String check) {
        return Json.write(Words.shorten(Words.oneLine(check), 300));
    }

    private static String blocks(List<RewritePattern> patterns, List<String> conversions) {
        Markdown blocks = new Markdown();
        conversions.forEach(conversion -> blocks.code("convert", conversion));
        patterns.forEach(pattern -> blocks.code("match", pattern.match()).code("rewrite", pattern.rewrite()));
        return blocks.toString();
    }

    private static Stream<String> newWords(Generalisation learned) {
        return Stream.concat(
                learned.conversions().stream()
                        .flatMap(text -> Stream.concat(
                                Stream.of("convert"),
                                wordsOf(text)
                                        .filter(word -> !word.matches("cast|as"))
                                        .limit(1))),
                learned.patterns().stream()
                        .flatMap(pattern -> Stream.concat(wordsOf(pattern.match()), wordsOf(pattern.rewrite()))));
    }

    private static Stream<String> wordsOf(String code) {
        return Lexed.of(code.replaceAll("\\$\\{\\w+}", "")).keys().stream().filter(key -> key.matches("[a-z]\\w*"));
    }

    private static String idOf(Stream<String> words, String fingerprint) {
        String slug = words.distinct()
                .limit(4)
                .collect(joining("-"))
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]+", "-");
        return (slug.substring(0, Math.min(48, slug.length())) + "-"
                        + Digest.of(fingerprint).substring(0, 4))
                .replaceAll("-+", "-")
                .replaceFirst("^-", "rewrite-");
    }

    private String categories() {
        return decision.findings().stream()
                .map(finding -> finding.category().label())
                .distinct()
                .sorted()
                .collect(joining(", "));
    }

    private String subjects() {
        return Words.list(
                decision.findings().stream().map(Finding::subject).distinct().toList());
    }

    private String reason() {
        String reason = Words.oneLine(Disclosure.MASKED.apply(decision.reason()));
        return reason.isEmpty() ? "No reason was given." : reason.matches(".*[.!?]") ? reason : reason + ".";
    }
}
