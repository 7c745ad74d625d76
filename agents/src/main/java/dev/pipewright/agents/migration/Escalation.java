package dev.pipewright.agents.migration;

import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * What a person is told of a script that still differs.
 *
 * @param remaining how the closest attempt differs; empty if it does not run
 */
record Escalation(Subject subject, Solution closest, Map<String, Difference> remaining) {
    private static final int MOST_COMPONENTS = 3;

    String summary() {
        Trial trial = closest.trial();
        String state = trial.ran()
                ? Differences.summary(remaining)
                : "It fails"
                        + (trial.line() > 0 ? " at line " + trial.line() : "") + ": "
                        + RowValues.shorten(marked(subject, closest, trial.headline()), 400);
        if (closest.author() == Solution.Author.PERSON) {
            return "With a person's changes it does not give the legacy output. " + state;
        }
        return closest.changes().isEmpty()
                ? (subject.trials().count() > 1
                                ? "No change that was tried brings it closer to the legacy output. "
                                : "No known issue has a remedy for it. ")
                        + state
                : "The closest attempt, with " + Words.count(closest.changes().size(), "change")
                        + ", does not give the legacy output. " + state;
    }

    String nextStep(List<Lead> findings) {
        Trial trial = closest.trial();
        String start = closest.changes().isEmpty() ? "" : " Start from the closest attempt.";
        if (!trial.ran()) {
            return "Mend that error, and validate again: the known issues are then tried on its rows." + start;
        }
        Set<String> unsteady = subject.repeatability().unsteadyColumns(closest);
        if (!unsteady.isEmpty()) {
            return "Two runs give other values in " + Words.list(unsteady)
                    + ", so no run can match. Take the time or the seed from a parameter, and set that to the legacy run's."
                    + start;
        }
        List<String> columns = trial.distance().differingColumns();
        String what = trial.distance().rowsDiffer() || columns.isEmpty()
                ? "which rows it keeps (joins, filters, lookups and grouping)"
                : "how it computes " + Words.list(columns);
        List<String> open = findings.stream()
                .filter(lead ->
                        lead.verdict() == Lead.Verdict.OPEN && lead.remedy().isEmpty())
                .map(lead -> lead.knownIssue() + " at line " + lead.line())
                .limit(MOST_COMPONENTS)
                .toList();
        Mapping mapping = subject.assignment().mapping();
        return "Compare " + what + " with " + (mapping == null ? "the legacy logic" : "the mapping " + mapping.name())
                + (open.isEmpty() ? "" : ", beginning with " + Words.list(open))
                + ", and check that the legacy output was made from these inputs and parameters." + start;
    }

    /** With row values marked. A model can put any value into an error, dressed as a name. */
    static String marked(Subject subject, Solution failing, String error) {
        if (failing.author() != Solution.Author.MODEL) {
            return RowValues.markIn(error);
        }
        String code = failing.text().toLowerCase(Locale.ROOT);
        return RowValues.markAllBut(
                error, name -> code.contains(name) || subject.schemas().isInputColumn(name));
    }
}
