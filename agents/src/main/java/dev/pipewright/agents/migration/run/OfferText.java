package dev.pipewright.agents.migration.run;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** What a pass came to, in words. No timestamps, so that the same fixes always read the same. */
record OfferText(List<ScriptState> scripts, String base) {
    /** GitHub takes 65,536 characters. */
    private static final int LONGEST = 50_000;

    private static final int LONGEST_DIFF = 20_000;

    static String describe(String table, Difference difference) {
        return "%s: %s only in the legacy output, %s only in the script's%s."
                .formatted(
                        table,
                        Words.count(difference.onlyLeft(), "row"),
                        Words.count(difference.onlyRight(), "row"),
                        difference.differingColumns().isEmpty()
                                ? ""
                                : "; differing in "
                                        + Words.list(
                                                difference.differingColumns().keySet()));
    }

    String summary() {
        List<String> inReview = nodes(script -> script.validation().needsReview());
        List<String> escalated = nodes(script -> script.status() == Status.ESCALATED);
        return String.format(
                        Locale.ROOT,
                        "%s: %,d matching, %,d fixed, %,d escalated, %,d blocked.",
                        Words.count(scripts.size(), "script"),
                        nodes(script -> script.status() == Status.MATCHES).size(),
                        nodes(script -> script.status() == Status.FIXED).size(),
                        escalated.size(),
                        nodes(script -> script.status() == Status.BLOCKED).size())
                + (inReview.isEmpty()
                        ? ""
                        : " Fixes that wait for a review of their own: " + Words.list(inReview) + ".")
                + (escalated.isEmpty() ? "" : " Left to a person: " + Words.list(escalated) + ".");
    }

    /** A long list of fixes loses its diffs first, and then its end. */
    String together(List<ScriptState> fixed) {
        StringBuilder body = new StringBuilder(new Markdown()
                .strong(summary())
                .paragraph(proof("Each script below"))
                .toString());
        boolean withDiffs = fixed.stream()
                        .mapToInt(script -> section(script, true).length())
                        .sum()
                < LONGEST;
        int shown = 0;
        while (shown < fixed.size() && body.length() < LONGEST) {
            body.append('\n').append(section(fixed.get(shown++), withDiffs));
        }
        return shown == fixed.size()
                ? body.toString()
                : body + "\n"
                        + new Markdown()
                                .paragraph("And " + Words.count(fixed.size() - shown, "more script")
                                        + ". The migration's report has the proof of each.");
    }

    String forReview(ScriptState script) {
        String why = requireNonNull(script.validation().fix()).byModel()
                ? "This fix holds a language model's code"
                : "This fix is not certain from the legacy system's documented behaviour alone";
        return new Markdown()
                        .strong(
                                why
                                        + ", so it waits for your review. It is right on the saved data; judge whether it is right on all.")
                        .paragraph(proof("The script"))
                + "\n" + section(script, true);
    }

    private String proof(String subject) {
        return "Proven on commit %s. %s ran on the sources and on the validated outputs of the scripts before it, and left no row over on either side of the comparison with the legacy output."
                .formatted(Commit.abbreviate(base), subject);
    }

    private static String section(ScriptState script, boolean withDiff) {
        Validation result = script.validation();
        Validation.Fix fix = requireNonNull(result.fix());
        List<String> facts = new ArrayList<>(fix.changes());
        result.before().forEach((table, difference) -> facts.add("Before the fix, " + describe(table, difference)));
        facts.addAll(result.notes());
        Markdown text = new Markdown()
                .heading(2, script.node())
                .paragraph(result.summary())
                .bullets(facts);
        return (withDiff ? text.code("diff", Words.shorten(fix.diff(), LONGEST_DIFF)) : text).toString();
    }

    private List<String> nodes(Predicate<ScriptState> wanted) {
        return scripts.stream().filter(wanted).map(ScriptState::node).toList();
    }
}
