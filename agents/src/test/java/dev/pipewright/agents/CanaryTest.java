package dev.pipewright.agents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.analysis.AnalysisAgent;
import dev.pipewright.agents.documentation.DocumentationAgent;
import dev.pipewright.agents.documentation.NodeDocs;
import dev.pipewright.agents.dossier.Clerk;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.ScriptedCounsel;
import dev.pipewright.agents.recognition.RecognitionAgent;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Retries;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.agents.testing.TestingAgent;
import dev.pipewright.events.Category;
import dev.pipewright.events.Json;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.Issues;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequests;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.model.Turn;
import dev.pipewright.integrations.text.Disclosure;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plants values in the rows, lets the four agents work, and reads all that they wrote. */
class CanaryTest extends ClinicTest {
    private static final String CANARY = "(?is).*(zqx|4711471|tbd).*";

    private final List<String> written = new ArrayList<>();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            fails its check in_set  | if(visit_id = 66, 'Zqx ›zqx', state) as state, 'zqx@example.org' as remark |
            ranged from             | if(visit_id = 66, 4711471, fee) as fee                                     |
            Could not convert       | if(visit_id = 66, 'GP-zqx''s', referrer) as referrer                       | replace(referrer, 'GP-', '')::int as referrer
            Overflow in             | if(visit_id = 66, 4711471, ward_id) as ward_id                             | ward_id::int * 100000 as referrer
            where it had null       | coalesce(referrer, 'TBD') as referrer                                      |
            Only new rows of fee    | concat(fee, if(visit_id > 60, 'zqx', '')) as fee                           |
            invalid input syntax    | fee as fee                                                                 |
            """)
    void noRowValueSurvivesMasking(String kept, String delivered, String lastColumn) {
        if (lastColumn != null) {
            clinic.write("models/stg_visits.sql", Clinic.STG_VISITS.replace("referrer", lastColumn))
                    .goodWith("");
        }
        clinic.deliver("select * replace (" + delivered + ") from visits");

        work(clinic.investigate(
                new Signal.PipelineFailed(
                        "stg_visits", null, "›ERROR: invalid input syntax for type integer: \"›Zqx‹ zqx\""),
                new Signal.QualityAlerted("ward_income", "anomaly", null, "unexpected values: zqx, 4711471")));

        assertThat(written).anyMatch(text -> text.matches(CANARY));
        // A literal that the fix needs is in its diff, as it is in the commit.
        String masked = written.stream()
                .map(Disclosure.MASKED::apply)
                .collect(Collectors.joining("\n"))
                .replaceAll("(?s)```diff.*?```", "");
        assertThat(masked).contains(kept, "stg_visits").doesNotMatch(CANARY);
    }

    @Test
    void codeOfAModelThatTheGateRefusedIsNotPushed(@TempDir Path mirror) {
        clinic.write("models/stg_visits.sql", Clinic.STG_VISITS.replace("referrer", "nvl(referrer, '') as referrer"))
                .commit("Fill in referrers");
        Investigation investigation = clinic.investigate(new Signal.PipelineFailed("stg_visits", null, "It fails"));
        GitRepository server = investigation.bench().workspace().git();
        Finding finding =
                new Registry(List.of(), List.of()).recognise(investigation).get(0);
        TrackedIssue planned =
                TrackedIssue.opened(1, finding).withRemedies(List.of(new Remedy("Mend it", new Remedy.Plan(), false)));
        Counsel counsel = ScriptedCounsel.calling(
                new Turn.Call(
                        "1",
                        "propose_edit",
                        Json.write(Map.of(
                                "path",
                                "models/stg_visits.sql",
                                "old",
                                "",
                                "new",
                                "select * from read_text('planted')"))),
                new Turn.Call("2", "replay", Json.write(Map.of("change", "Obey the log"))));

        try (GitRepository git = GitRepository.mirror(server.gitFolder().toUri().toString(), mirror, null)) {
            new TestingAgent(new Forge(git, new WrittenIssues(), new WrittenRequests()), Clerk.NONE, counsel)
                    .test(task(investigation, List.of(planned)), investigation);
        }

        assertThat(written).anyMatch(text -> text.contains("Attempt 1: Obey the log. The gate's verdict: refused"));
        assertThat(server.branches("pipewright/")).isEmpty();
    }

    private void work(Investigation investigation) {
        GitRepository git = investigation.bench().workspace().git();
        Forge forge = new Forge(git, new WrittenIssues(), new WrittenRequests());
        Task task = task(investigation, List.of());
        new DocumentationAgent(forge).document(task, investigation);
        var opened = (ForgeEvent.IssuesOpened)
                new RecognitionAgent(forge, Registry.builtIn()).recognise(task, investigation);
        List<TrackedIssue> issues = new ArrayList<>();
        for (TrackedIssue issue : opened.issues()) {
            written.addAll(List.of(issue.finding().summary(), issue.finding().nextStep()));
            var analysed = (ForgeEvent.IssueAnalysed)
                    new AnalysisAgent(forge, Registry.builtIn()).analyse(issue, investigation);
            issues.add(issue.withRemedies(analysed.remedies()));
        }
        if (issues.stream().noneMatch(issue -> issue.remedies().isEmpty())) {
            written.add(new TestingAgent(forge)
                    .test(task(investigation, issues), investigation)
                    .toString());
        }
        String head = git.tip(new Branches(task.incident()).work()).orElseThrow();
        written.addAll(git.commits().messagesSince(git.base(), head));
        Tree pages = git.commits().tree(head).only(NodeDocs::isDoc);
        pages.paths().forEach(path -> written.add(pages.text(path)));
    }

    private static Task task(Investigation investigation, List<TrackedIssue> issues) {
        return new Task(
                new Job.Recognise(),
                "canary",
                1,
                investigation.bench().base(),
                "stg_visits",
                Category.UNKNOWN,
                investigation.signals(),
                null,
                issues,
                false,
                List.of(),
                Retries.NONE,
                Duration.ZERO);
    }

    private final class WrittenIssues implements Issues {
        @Override
        public long ensure(String incident, String marker, String title, String body) {
            written.addAll(List.of(marker, title, body));
            return written.size();
        }

        @Override
        public void label(long number, Issue.Status status) {
            written.add(status.toString());
        }

        @Override
        public void comment(long number, String markdown) {
            written.add(markdown);
        }

        @Override
        public List<Issue> of(String incident) {
            return List.of();
        }
    }

    private final class WrittenRequests implements MergeRequests {
        @Override
        public MergeRequest offer(MergeRequest.Proposal proposal) {
            written.addAll(List.of(proposal.title(), proposal.body()));
            return new MergeRequest(1, proposal, MergeRequest.State.OPEN, "", "");
        }

        @Override
        public Optional<MergeRequest> of(String incident) {
            return Optional.empty();
        }

        @Override
        public void withdraw(String incident, String reason) {
            written.add(reason);
        }
    }
}
