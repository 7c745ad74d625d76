package dev.pipewright.orchestrator.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.migration.Lead;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.pitfalls.Suspect.Kind;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.orchestrator.migration.MigrationState;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class MigrationReportTest {
    private static final String MARKUP = "\"><img src=x onerror=alert(1)>{style}";
    private static final String VALUE = RowValues.mark("canary");

    private final List<Plan.Step> steps = new ArrayList<>();
    private final List<MigrationState.Script> scripts = new ArrayList<>();

    private void add(String node, List<String> after, Validation result) {
        steps.add(new Plan.Step(
                node,
                node + ".py",
                steps.size() + 1,
                after,
                after,
                List.of(),
                List.of(),
                List.of(new Plan.Output(node, node, List.of())),
                List.of(new Plan.Part(node, "source", 1)),
                List.of(),
                null));
        scripts.add(new MigrationState.Script(node, node + ".py", result, List.of(), null, false, 1));
    }

    private static Lead lead(String type, Kind kind, Lead.Verdict verdict) {
        return new Lead(MARKUP, type, type + "-issue", kind, 3, MARKUP, "It differs on " + VALUE, MARKUP, verdict);
    }

    private static Validation result(Status status, Validation.@Nullable Fix fix, Lead... leads) {
        Map<String, Difference> differs = Map.of(
                MARKUP,
                new Difference(
                        1200,
                        1199,
                        7,
                        6,
                        List.of(),
                        List.of(),
                        Map.of("total", 6L),
                        List.of("only left: name=sampled")));
        return new Validation(
                status,
                "Could not convert " + VALUE,
                List.of(leads),
                List.of(new Validation.Attempt(1, "", List.of(MARKUP), "Closer, but for " + VALUE, fix != null)),
                2,
                differs,
                fix == null ? differs : Map.of(),
                List.of("From postgresql://loader:hunter2secret@warehouse/dw"),
                MARKUP,
                fix,
                null);
    }

    private String html(Disclosure disclosure) {
        Plan plan = new Plan(steps, List.of(new Plan.Problem(Plan.Problem.Kind.EXPORT, List.of(), MARKUP)), List.of());
        return MigrationReport.html(
                new MigrationState("m", MARKUP, MigrationState.Phase.DONE, "", "abc", plan, "", "fixes", null, scripts),
                disclosure);
    }

    private void addOneOfEach() {
        Validation.Fix fix = new Validation.Fix(
                "",
                "--- a/x\n+++ b/x\n@@ -3 +3 @@\n-a || b\n+concat(a, b) < 1\n",
                List.of("Skip nulls"),
                true,
                false,
                "");
        add("right", List.of(), Validation.of(Status.MATCHES, ""));
        add(
                "mended",
                List.of("right"),
                result(
                        Status.FIXED,
                        fix,
                        lead("expression", Kind.SIMPLE_LOGIC, Lead.Verdict.FIXED),
                        lead("lookup", Kind.SYNTAX, Lead.Verdict.FIXED),
                        lead("filter", Kind.SYNTAX, Lead.Verdict.CLEARED)));
        Lead advice = lead("sorter", Kind.OPTIMIZATION, Lead.Verdict.ADVICE);
        add(
                MARKUP,
                List.of("mended"),
                result(
                        Status.ESCALATED,
                        null,
                        lead("lookup", Kind.COMPLEX_LOGIC, Lead.Verdict.OPEN),
                        advice,
                        advice,
                        advice));
        add("below", List.of(MARKUP), Validation.of(Status.BLOCKED, "It waits."));
    }

    private static String words(String html) {
        return html.replaceAll("(?s)<style>.*</style>|<[^>]*>", " ").replaceAll("\\s+", " ");
    }

    @Test
    void ranksFindingsAndShowsEachScript() {
        addOneOfEach();

        assertThat(words(html(Disclosure.MASKED)))
                .contains(
                        "2 of 4 scripts validated",
                        "Matches 1 ✎ Fixed 1 ✕ Escalated 1 ▲ Blocked 1",
                        "All Lookup 1 – 1 – 2 Expression – 1 – – 1 Sorter – – – 3 3 All 1 1 1 3 6",
                        "3 + concat(a, b) &lt; 1",
                        "What differs Table",
                        "What differed before the fix",
                        "1,200, of which 7 without a partner",
                        "Differing columns total (6)",
                        "Attempt 1: Closer");
    }

    @Test
    void textStaysTextAndNothingIsLoaded() {
        addOneOfEach();

        assertThat(html(Disclosure.SHOWN))
                .contains("&lt;img src=x onerror=alert(1)&gt;{style}", "default-src 'none'")
                .doesNotContain("<img", "<script", "<link", "url(", "@import")
                .doesNotContainPattern("href=\"[^#]");
    }

    @Test
    void rowValuesLeaveOnlyIfTheProjectOptsInAndSecretsNever() {
        addOneOfEach();

        assertThat(html(Disclosure.MASKED)).contains("‹masked›").doesNotContain("canary", "sampled", "hunter2secret");
        assertThat(html(Disclosure.SHOWN))
                .contains("canary", "legacy: name=sampled")
                .doesNotContain("hunter2secret");
    }

    @Test
    void aLongChainIsDrawnAroundItsTroubleAndListedWhole() {
        for (int link = 0; link < 410; link++) {
            add(
                    "s" + link,
                    link == 0 ? List.of() : List.of("s" + (link - 1)),
                    Validation.of(link == 409 ? Status.ESCALATED : Status.MATCHES, ""));
        }

        assertThat(html(Disclosure.MASKED))
                .contains(
                        "<title>s409: escalated</title>",
                        "title=\"s0: matches\"",
                        "id=\"script-1\"",
                        "id=\"script-410\"")
                .doesNotContain("<title>s0: matches</title>");
    }
}
