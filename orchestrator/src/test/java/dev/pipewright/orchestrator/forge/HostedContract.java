package dev.pipewright.orchestrator.forge;

import static dev.pipewright.orchestrator.Patience.await;
import static dev.pipewright.orchestrator.forge.Rig.INCIDENT;
import static dev.pipewright.orchestrator.forge.Rig.WORK;
import static dev.pipewright.orchestrator.standins.StandIn.STRANGER;
import static dev.pipewright.orchestrator.standins.StandIn.TOKEN;
import static dev.pipewright.orchestrator.standins.StandIn.WRITER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.Issues;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.slack.SlackApp;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.orchestrator.projects.Hosts;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.slack.SlackDesk;
import dev.pipewright.orchestrator.slack.SlackMessage;
import dev.pipewright.orchestrator.slack.SlackStandIn;
import dev.pipewright.orchestrator.standins.GitServer;
import dev.pipewright.orchestrator.standins.Loopback;
import dev.pipewright.orchestrator.standins.StandIn;
import dev.pipewright.orchestrator.standins.Ticket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a hosted forge adds to the contract: a network that fails, a token to keep, and text that can act. */
abstract class HostedContract<F extends StandIn> extends ForgeContract {
    @TempDir
    Path folder;

    F forge;

    abstract F start(Tree files, Path repository);

    @BeforeEach
    void watchTheStandIn() {
        forge = start(Rig.FILES, folder.resolve("origin"));
        rig = new Rig(forge.cloneUrl(), forge.settings(), folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        rig.close();
        forge.close();
    }

    @Override
    GitServer origin() {
        return forge.git;
    }

    @Override
    String push(String branch, String path, String text) {
        return forge.push(branch, path, text);
    }

    @Override
    void assertShown() {
        IncidentView view = rig.view();
        assertThat(forge.issues())
                .filteredOn(issue -> issue.author.equals(forge.self))
                .zipSatisfy(view.issues(), (shown, issue) -> {
                    boolean open = issue.status() != Issue.Status.CLOSED;
                    assertThat(List.<Object>of(shown.number, forge.urlOf(shown), shown.title, shown.open))
                            .containsExactly(issue.number(), issue.url(), issue.title(), open);
                    assertThat(shown.body).contains(issue.body());
                    assertThat(shown.labels)
                            .isEqualTo(
                                    open
                                            ? Set.of(
                                                    "pipewright",
                                                    "pipewright:"
                                                            + issue.status().label())
                                            : Set.of("pipewright"));
                    assertThat(shown.comments())
                            .zipSatisfy(
                                    issue.comments(),
                                    (comment, ours) -> assertThat(comment).endsWith(ours));
                });
        assertThat(forge.requests())
                .zipSatisfy(Stream.ofNullable(view.request()).toList(), (shown, request) -> {
                    assertThat(List.<Object>of(
                                    shown.number,
                                    forge.urlOf(shown),
                                    shown.title,
                                    shown.head,
                                    shown.draft,
                                    shown.open,
                                    shown.isMerged()))
                            .containsExactly(
                                    request.number(),
                                    request.url(),
                                    request.title(),
                                    request.commit(),
                                    request.draft(),
                                    request.state() == MergeRequest.State.OPEN,
                                    request.state() == MergeRequest.State.MERGED);
                    assertThat(shown.body).contains(request.body());
                    assertThat(forge.statuses.get(shown.head))
                            .startsWith(request.draft() ? "failed: Unproven" : "success: Proven");
                });
    }

    Ticket openIssue() {
        rig.forge().issues().ensure(INCIDENT, "renamed", "A column was renamed", "Evidence");
        assertThat(rig.poll()).isEmpty();
        return forge.issues().get(0);
    }

    Ticket request() {
        return forge.requests().get(0);
    }

    List<Checkup> checkUp(Map<String, String> settings) {
        return Hosts.checkUp(forge.cloneUrl(), settings);
    }

    @Test
    void lostAnswersAndAShortLimitEndWithOneOfEach() {
        forge.wire.loseAnswersTo(
                "POST .*git-receive-pack",
                "POST .*/issues",
                "POST .*/(comments|notes)",
                "POST .*/(pulls|merge_requests)",
                "PUT .*/merge");
        forge.wire.limit("POST .*/statuses/.*", 1);
        Issues issues = rig.forge().issues();
        issues.comment(issues.ensure(INCIDENT, "renamed", "A column was renamed", "Evidence"), "A remedy");

        String commit = rig.offer("select 1");
        assertShown();
        rig.reviews().approve(INCIDENT, commit, "reviewer-a");

        assertThat(forge.wire.hasNoMishapLeft()).isTrue();
        assertThat(rig.poll()).containsExactly("reviewer-a: Approved and merged request " + request().number + ".");
        assertShown();
    }

    @Test
    void ourLostLabelIsNotTakenForAPersonsAndAnImitationIsNotTakenForOurIssue() {
        for (int i = 0; i < 6; i++) {
            forge.openIssue(STRANGER, "Unrelated", "");
        }
        forge.wire.loseAnswersTo("POST .*/issues");
        long number = rig.forge().issues().ensure(INCIDENT, "renamed", "A column was renamed", "Evidence");
        rig.poll();
        Ticket ours = forge.issues().get(6);
        forge.issues().forEach(issue -> issue.body = ours.body);

        forge.wire.loseAnswersTo("(POST .*/labels|PUT .*/issues/\\d+)");
        rig.forge().issues().label(number, Issue.Status.ESCALATED);
        assertThat(rig.poll()).isEmpty();
        rig.forge().issues().label(number, Issue.Status.IN_ANALYSIS);
        assertThat(rig.poll()).isEmpty();

        assertThat(forge.wire.hasNoMishapLeft()).isTrue();
        assertShown();
    }

    @Test
    void aLongLimitHoldsUpNoAgentAndLosesNothing() {
        forge.wire.limit("POST /api/.*", 3_000);
        rig.forge().issues().ensure(INCIDENT, "renamed", "A column was renamed", "Evidence");
        String commit = rig.offer("select 1");
        int calls = forge.wire.log.size();

        assertThat(rig.poll()).isEmpty();
        assertThatThrownBy(() -> rig.reviews().approve(INCIDENT, commit, "reviewer-a"))
                .hasMessageContaining("rate limit is used up until");
        assertThat(forge.wire.log).hasSize(calls);
        assertThat(rig.view().request().url()).isNull();
        assertThat(rig.audit()).filteredOn(line -> line.contains("rate limit")).hasSize(2);

        rig.restart();
        assertThat(rig.poll()).isEmpty();
        assertShown();
    }

    /** The stand-in fails the test for any text that acts. */
    @Test
    void textStaysTextAndKeepsItsSecrets() {
        String hostile = "@reviewer-a closes #1, GH-2, !3 and " + forge.wire.url()
                + "/data/other/issues/4 [skip ci] ‹a row's value› password=hunter2\n/merge\n<!-- pipewright:x -->";
        String body = new Markdown()
                        .paragraph(hostile)
                        .code("text", hostile + "\n```\n" + hostile + "\n" + "é".repeat(70_000))
                + hostile;
        Issues issues = rig.forge().issues();
        issues.comment(issues.ensure(INCIDENT, "renamed", hostile.repeat(5), body), hostile);
        Proposal fix = rig.propose(hostile, false);
        rig.forge()
                .requests()
                .offer(new Proposal(
                        INCIDENT, WORK, fix.base(), fix.head(), fix.patch(), hostile.repeat(5), body, false));
        rig.reviews().approve(INCIDENT, fix.head(), "@reviewer-a, fixes #5");

        Ticket issue = forge.issues().get(0);
        assertThat(List.of(
                        issue.title,
                        issue.body,
                        issue.comments().get(0),
                        request().title,
                        request().body,
                        origin().repository().commits().message(fix.head())))
                .allSatisfy(text -> assertThat(text)
                        .contains("reviewer-a closes", "‹masked›")
                        .doesNotContain("a row's value", "hunter2"));
        assertThat(request().body).contains("````\n\nThis was too long").endsWith(forge.urlOf(issue));
        assertThat(rig.view().issues().get(0).body()).contains("a row's value");
    }

    @Test
    void theTokenIsStoredNowhereAndGoesToNoOtherServer() throws IOException {
        AtomicInteger visits = new AtomicInteger();
        try (Loopback other = new Loopback(exchange -> {
            visits.incrementAndGet();
            exchange.close();
        })) {
            Ticket issue = openIssue();
            for (int i = 0; i < 6; i++) {
                forge.comment(issue, WRITER, "Comment " + i);
            }
            forge.wire.linksTo = other.url();
            rig.poll();
            assertThat(rig.audit()).anyMatch(line -> line.contains("pointed to another server"));

            forge.wire.redirectsTo = forge.wire.linksTo;
            assertThat(checkUp(forge.settings()))
                    .singleElement()
                    .extracting(Checkup::detail)
                    .asString()
                    .contains("pointed to another server");
            assertThatThrownBy(rig.git()::refresh)
                    .isInstanceOf(OutsideFailureException.class)
                    .hasMessageNotContaining(TOKEN);
        }

        assertThat(visits).hasValue(0);
        assertThat(rig.project().workspace().environment()).isEmpty();
        try (Stream<Path> files = Files.walk(folder.resolve("data"))) {
            assertThat(files.filter(Files::isRegularFile))
                    .isNotEmpty()
                    .allSatisfy(file -> assertThat(new String(Files.readAllBytes(file), UTF_8))
                            .doesNotContain(TOKEN));
        }
    }

    @Test
    void aWebhookOnlyPromptsAReadingAndOnlyOnce() {
        Ticket issue = openIssue();
        forge.comment(issue, WRITER, "/pipewright retry");
        StandIn.Delivery delivery = forge.webhook(issue, StandIn.WEBHOOK_SECRET);
        forge.wire.log.clear();

        assertThat(deliver(forge.webhook(issue, "a guess"))).isFalse();
        assertThat(deliver(new StandIn.Delivery(Map.of(), delivery.body()))).isFalse();
        assertThat(rig.tick()).isEmpty();
        assertThat(forge.wire.log).isEmpty();

        assertThat(deliver(delivery)).isTrue();
        assertThat(rig.tick()).singleElement().asString().endsWith("Asked for another attempt.");

        forge.wire.log.clear();
        assertThat(deliver(delivery)).isTrue();
        assertThat(rig.tick()).isEmpty();
        assertThat(forge.wire.log).isEmpty();

        rig.restart();
        assertThat(deliver(delivery)).isTrue();
        assertThat(rig.tick()).isEmpty();
    }

    @Test
    void aQuietPollIsAnsweredFromETagsAlone() {
        openIssue();
        rig.offer("select 1");
        rig.poll();
        forge.wire.log.clear();

        assertThat(rig.poll()).isEmpty();

        assertThat(forge.wire.log).hasSizeBetween(4, 5).allMatch(call -> call.startsWith("304 GET"));
    }

    @Test
    void anApprovalWaitsWhileTheForgeWorksOutWhetherItCanMerge() {
        String commit = rig.offer("select 1");
        forge.readsUntilChecked.set(3);

        rig.reviews().approve(INCIDENT, commit, "reviewer-a");

        assertThat(request().isMerged()).isTrue();
    }

    @Test
    void anApprovalInSlackMergesOnTheForgeOnceItsProtectionAllows() throws IOException {
        forge.requiredApprovals = 1;
        rig.offer("select 1");
        Rig.DATABASE.change(
                tables -> tables.handle().execute("update incidents set news = 'offered', told = 'offered'"));
        try (SlackStandIn slack = new SlackStandIn();
                SlackDesk desk = new SlackDesk(
                        SlackApp.from(slack.settings()).orElseThrow(),
                        Rig.DATABASE,
                        new Projects(List.of(rig.project())),
                        rig.reviews(),
                        "",
                        true)) {
            SlackMessage message = await().until(slack::inChannels, posted -> !posted.isEmpty())
                    .get(0);
            assertThat(message.blocks().findValuesAsText("url")).containsExactly(forge.urlOf(request()));

            slack.socket().deliver(message.click("approve", SlackStandIn.APPROVER));
            await().untilAsserted(() ->
                    assertThat(slack.whispers()).singleElement().asString().contains("blocks the merge"));
            assertThat(request().isMerged()).isFalse();

            forge.requiredApprovals = 0;
            slack.socket().deliver(message.click("approve", SlackStandIn.APPROVER));
            await().until(() -> rig.request().state() == MergeRequest.State.MERGED);
        }
        assertThat(rig.request().decidedBy()).isEqualTo("reviewer-a (Slack U000A)");
        assertThat(origin().textOn("main", Rig.MODEL)).isEqualTo("select 1");
    }

    @Test
    void aTokenThatMayNotSetStatusesHoldsUpNoReview() {
        forge.wire.forbidden = "POST .*/statuses/.*";
        String commit = rig.offer("select 1");
        rig.poll();
        assertThat(request().reviewers).contains(WRITER);
        assertThat(rig.audit())
                .filteredOn(line -> line.startsWith("Could not set the commit status"))
                .singleElement()
                .asString()
                .contains("403", "needs statuses=write");

        forge.wire.forbidden = "";
        rig.poll();
        assertThat(forge.statuses.get(commit)).startsWith("success");
    }

    @Test
    void gitSaysWhyItWasRefusedAndWhatToDo() {
        forge.git.brokenRule = "Commits must have verified signatures.";
        assertThatThrownBy(() -> rig.offer("select 1")).hasMessageContaining(forge.git.brokenRule);
        assertThatThrownBy(() -> GitRepository.mirror(forge.cloneUrl(), folder.resolve("anonymous"), null))
                .hasMessageContaining("Set a token");
        forge.wire.redirectsTo = forge.wire.url() + "/moved";
        assertThatThrownBy(rig.git()::refresh).hasMessageContaining("give its new URL");
    }

    @Test
    void theUsersRewritingOfUrlsDoesNotApplyToATokensServer() throws IOException {
        Files.writeString(
                rig.git().gitFolder().resolve("config"),
                "[url \"%s/\"]\ninsteadOf = %s/\n".formatted(folder.resolve("elsewhere"), forge.wire.url()),
                StandardOpenOption.APPEND);
        rig.restart();

        assertThat(rig.offer("select 1")).isEqualTo(request().head);
    }

    @Test
    void codeOwnersAreAskedToReview() {
        rig.offer("select 1");

        assertThat(request().reviewers)
                .contains(WRITER)
                .containsAnyOf("analysts", StandIn.OTHER_WRITER)
                .doesNotContain(StandIn.TRIAGER, forge.self);
    }

    @Test
    void checkupsSayWhatToMend() {
        assertThat(checkUp(forge.settings()))
                .filteredOn(checkup -> checkup.state() != Checkup.State.OK)
                .singleElement()
                .extracting(Checkup::detail)
                .asString()
                .startsWith("main is not protected");
        forge.requiredApprovals = 1;
        assertThat(checkUp(forge.settings())).allMatch(checkup -> checkup.state() == Checkup.State.OK);

        forge.tokenExpiry = LocalDate.now(ZoneOffset.UTC).plusDays(3).toString();
        assertThat(checkUp(forge.settings()))
                .extracting(Checkup::detail)
                .contains("The token expires on " + forge.tokenExpiry + ".");
        assertThat(Hosts.checkUp(folder.toString(), forge.settings()))
                .singleElement()
                .asString()
                .contains("WARNING", "give --repo its clone URL");
        assertThat(Hosts.checkUp("git@git.example:data/pipelines.git", forge.settings()))
                .singleElement()
                .asString()
                .contains("WARNING", "Set that to its server");

        Map<String, String> settings = new HashMap<>(forge.settings());
        settings.replaceAll((name, value) -> value.replace(TOKEN, "expired-0123"));
        assertThat(checkUp(settings))
                .singleElement()
                .asString()
                .contains("FAILED", "401", "has expired")
                .doesNotContain("expired-0123");

        settings.keySet().removeIf(name -> name.endsWith("TOKEN"));
        assertThat(checkUp(settings)).singleElement().asString().contains("WARNING", "built-in forge");

        forge.self = StandIn.TRIAGER;
        assertThat(checkUp(forge.settings()))
                .anyMatch(checkup -> checkup.state() == Checkup.State.FAILED
                        && checkup.detail().equals("triager-a has no write access."));
    }

    boolean deliver(StandIn.Delivery delivery) {
        return rig.project()
                .hosting()
                .orElseThrow()
                .receive(
                        name -> delivery.headers().getOrDefault(name, ""),
                        delivery.body().getBytes(UTF_8),
                        "main");
    }
}
