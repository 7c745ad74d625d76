package dev.pipewright.agents.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.Clinic;
import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knowledge.Dismissals;
import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.knowledge.RewritePattern;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.ScriptedCounsel;
import dev.pipewright.agents.recognition.RecognitionAgent;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Retries;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.Category;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.forge.MergeRequest.State;
import dev.pipewright.integrations.forge.MergeRequests;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.model.Turn;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The decisions that the end-to-end test of the learning loop does not reach. */
class FeedbackAgentTest extends ClinicTest {
    private static final String MODEL = "models/stg_visits.sql";
    private static final String ENTRY = ".pipewright/known-issues/nvl.md";
    private static final String ENTRY_TEXT =
            "---\r\ncheck: \"nvl(${x}, ${y}) may have to be ifnull(${x}, ${y})\"\r\n---\r\nOracle habits.\r\n\r\n```match\r\nnvl(${x}, ${y})\r\n```\r\n\r\n```rewrite\r\nifnull(${x}, ${y})\r\n```\r\n\r\nAsk the platform team.\r\n";

    private final Requests requests = new Requests();
    private Workspace workspace;
    private Explainer explainer = Explainer.NONE;
    private int lessons;

    private static String using(String function) {
        return Clinic.STG_VISITS.replace("referrer", function + "(referrer, 'none') as referrer");
    }

    @BeforeEach
    void breakAModel() {
        clinic.write(MODEL, using("nvl")).commit("Fill in referrers");
        workspace = clinic.workspace();
    }

    /** Our fix, and a person's on top of it unless that is the same, both merged. */
    private String merge(String ours, String message, String theirs) {
        GitRepository git = workspace.git();
        String base = git.base();
        git.fastForwardDefault(
                git.commits().commit(base, git.commits().tree(base).withText(MODEL, ours), message));
        if (!theirs.equals(ours)) {
            clinic.write(MODEL, theirs).commit("Amend the fix");
        }
        requests.decide(
                requests.offer(new Proposal("i1", "work", base, git.base(), "patch", "", "", false)), State.MERGED);
        return base;
    }

    private ForgeEvent decide(Decision.Kind kind, String base, String knownIssue, String... conversions) {
        Finding finding = new Finding(
                knownIssue,
                Category.UNKNOWN_FUNCTION,
                "stg_visits",
                "",
                "It fails on ‹GP-3›.",
                List.of("Row ‹GP-3›"),
                "",
                List.of(),
                List.of());
        return perform(
                "lesson-" + ++lessons,
                new Job.Learn(
                        new Decision("i1", kind, base, List.of(finding), "Not ‹GP-3›, see #12", List.of(conversions))));
    }

    private ForgeEvent perform(String lesson, Job job) {

        return new FeedbackAgent(workspace, new Forge(workspace.git(), null, requests), explainer)
                .perform(task(lesson, job));
    }

    private Task task(String id, Job job) {
        return new Task(
                job,
                id,
                1,
                workspace.git().base(),
                "",
                Category.UNKNOWN,
                List.of(),
                null,
                List.of(),
                false,
                List.of(),
                Retries.NONE,
                Duration.ZERO);
    }

    private Tree proposed() {
        Proposal proposal = requests.of("lesson-" + lessons).orElseThrow().proposal();
        assertThat(proposal.body()).doesNotContain("GP-3");
        return workspace.git().commits().tree(proposal.head());
    }

    @Test
    void aRulesFixThatIsMergedAsItWasTeachesNothing() {
        String base = merge(using("coalesce"), "Mend it", using("coalesce") + "-- Checked.\n");

        assertThat(decide(Decision.Kind.MERGED, base, "bad-commit")).isInstanceOf(ForgeEvent.NoFixFound.class);
        assertThat(workspace.git().branches("pipewright/")).isEmpty();
    }

    @Test
    void aPersonsOwnFixIsToldFromTheirOtherWork() {
        String base = workspace.git().base();
        assertThat(decide(Decision.Kind.MENDED, base, "unexplained")).isInstanceOf(ForgeEvent.NoFixFound.class);

        clinic.write(MODEL, using("coalesc")).commit("Try a fix");
        clinic.write(MODEL, using("coalesce")).commit("Spell it right");
        clinic.write("models/ward_income.sql", Clinic.WARD_INCOME.replace("max(", "min("))
                .commit("Report the first visit");
        decide(Decision.Kind.MENDED, base, "unexplained");

        assertThat(TeamKnowledge.read(proposed()).teamIssues().get(0).rewriter().patterns())
                .map(RewritePattern::toString)
                .containsExactly("nvl(${a}, ${b}) → coalesce(${a}, ${b})");
    }

    @Test
    void aModelsFixIsProposedOnceAndItsWordsStayText() {
        String base = merge(using("coalesce"), "Mend it\n\nAssisted-by: model", using("coalesce"));
        explainer = (lesson, draft) -> Optional.of("DuckDB lacks nvl.\n```match\nselect\n```\n```rewrite\ndrop\n```");
        decide(Decision.Kind.MERGED, base, "unexplained");

        IssueEntry entry = TeamKnowledge.read(proposed()).teamIssues().get(0);
        assertThat(entry.rewriter().patterns())
                .map(RewritePattern::toString)
                .containsExactly("nvl(${a}, ${b}) → coalesce(${a}, ${b})");
        assertThat(entry.text()).contains("DuckDB lacks nvl.");

        explainer = (lesson, draft) -> {
            throw new IllegalStateException("out of order");
        };
        assertThat(decide(Decision.Kind.MERGED, base, "unexplained").describe())
                .contains("already proposed in lesson-1");
        requests.decide(requests.of("lesson-1").orElseThrow(), State.DECLINED);
        assertThat(decide(Decision.Kind.MERGED, base, "unexplained").describe()).contains("already declined");
    }

    @Test
    void aModelsConversionIsTakenAsItWasProposed() {
        String base = merge(using("coalesce"), "Convert", using("coalesce"));
        decide(Decision.Kind.MERGED, base, "model-conversion", "reverse({value})");

        assertThat(TeamKnowledge.read(proposed()).teamIssues().get(0).conversions())
                .containsExactly("reverse(${value})");
    }

    @Test
    void anAmendedPatternIsCorrectedAndWhatPeopleWroteStays() {
        clinic.write(ENTRY, ENTRY_TEXT).commit("Know of nvl");
        decide(Decision.Kind.MERGED, merge(using("ifnull"), "Apply it", using("coalesce")), "nvl");

        assertThat(proposed().text(ENTRY))
                .isEqualTo(ENTRY_TEXT
                        .replace("ifnull", "coalesce")
                        .replace("${x}", "${a}")
                        .replace("${y}", "${b}"));
    }

    @Test
    void aPatternWhoseFixWasDeclinedIsRemoved() {
        decide(Decision.Kind.DECLINED, clinic.write(ENTRY, ENTRY_TEXT).commit("Know of nvl"), "nvl");

        assertThat(proposed()
                        .changedPaths(
                                workspace.git().commits().tree(workspace.git().base())))
                .containsExactly(ENTRY);
        assertThat(proposed().has(ENTRY)).isFalse();
    }

    @Test
    void aRejectionDismissesThatFindingAndNoOther() {
        decide(Decision.Kind.REJECTED, workspace.git().base(), "unexplained");
        Dismissals dismissals = new Dismissals(TeamKnowledge.read(proposed()));
        List<Finding> others =
                List.of(finding(Category.BAD_VALUE, "stg_visits"), finding(Category.UNKNOWN_FUNCTION, "ward_income"));

        assertThat(dismissals
                        .report(List.of(finding(Category.UNKNOWN_FUNCTION, "stg_visits")))
                        .orElseThrow()
                        .describe())
                .endsWith("dismisses it: Not ‹masked›, see #12.");
        assertThat(dismissals.remaining(others)).isEqualTo(others);
    }

    @Test
    void noModelIsPaidToLookAtADismissedFault() {
        Investigation investigation = clinic.investigate(new Signal.PipelineFailed("stg_visits", null, "It fails"));
        Registry noRules = new Registry(List.of(), List.of());
        String marker = noRules.recognise(investigation).get(0).marker();
        clinic.write(ENTRY, "---\ncheck: Later.\ndismiss: ['" + marker + "']\n---\nIt can wait.\n")
                .commit("Dismiss it");
        Task task = task("i1", new Job.Recognise());
        Counsel counsel = ScriptedCounsel.calling(new Turn.Call("1", "finish", "{}"));

        assertThat(new RecognitionAgent(new Forge(workspace.git(), null, requests), noRules, counsel)
                        .recognise(task, investigation)
                        .describe())
                .endsWith("dismisses it: Later.");
        assertThat(counsel.useIn("i1")).isEmpty();
    }

    private static Finding finding(Category category, String node) {
        return new Finding("unexplained", category, node, "", "It fails.", List.of(), "", List.of(), List.of());
    }

    @Test
    void aLessonThatComesToEditAModelIsWithdrawn() {
        decide(Decision.Kind.REJECTED, workspace.git().base(), "unexplained");
        Proposal proposal = requests.of("lesson-1").orElseThrow().proposal();
        workspace
                .git()
                .setBranch(
                        proposal.branch(),
                        workspace
                                .git()
                                .commits()
                                .commit(proposal.head(), proposed().withText(MODEL, "select 1"), "Slip in a change"));

        assertThat(perform("lesson-1", new Job.ProveAgain()).describe()).contains("outside .pipewright/");
    }

    private static final class Requests implements MergeRequests {
        private final Map<String, MergeRequest> byIncident = new HashMap<>();

        @Override
        public MergeRequest offer(Proposal proposal) {
            return byIncident.values().stream()
                    .filter(request -> request.state() == State.DECLINED
                            && request.proposal().patch().equals(proposal.patch()))
                    .findFirst()
                    .orElseGet(() -> decide(new MergeRequest(1, proposal, State.OPEN, "", ""), State.OPEN));
        }

        MergeRequest decide(MergeRequest request, State state) {
            return byIncident.compute(
                    request.proposal().incident(),
                    (incident, old) -> new MergeRequest(1, request.proposal(), state, "reviewer-a", ""));
        }

        @Override
        public Optional<MergeRequest> of(String incident) {
            return Optional.ofNullable(byIncident.get(incident));
        }

        @Override
        public void withdraw(String incident, String reason) {
            of(incident).ifPresent(request -> decide(request, State.WITHDRAWN));
        }
    }
}
