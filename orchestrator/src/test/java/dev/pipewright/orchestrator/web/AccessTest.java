package dev.pipewright.orchestrator.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessTest {
    private static final String OWN = "token-of-ones-own";
    private static final Instant NOON = Instant.parse("2026-01-01T12:00:00Z");

    private static Access at(Instant time, String approverToken) {
        return new Access("sender", approverToken, null, Clock.fixed(time, ZoneOffset.UTC));
    }

    private static Access with(String people) {
        return new Access(
                "sender",
                "approver",
                Credential.allIn(Map.of("PIPEWRIGHT_PEOPLE", people, "PIPEWRIGHT_VIEWER_TOKEN", "viewer")),
                null,
                Clock.fixed(NOON, ZoneOffset.UTC));
    }

    @Test
    void aSessionHoldsUntilItExpiresOrTheTokenChanges() {
        String session = at(NOON, "approver").startSession("approver", "Zoë").orElseThrow();

        assertThat(at(NOON.plusSeconds(60), "approver").visitor(session).map(Visitor::name))
                .contains("Zoë");
        assertThat(at(NOON.plus(Access.SESSION), "approver").visitor(session)).isEmpty();
        assertThat(at(NOON, "rotated").visitor(session)).isEmpty();
        assertThat(List.of("9" + session, "", "..", "x.y.z", "99999999999.f.z"))
                .allMatch(forged -> at(NOON, "approver").visitor(forged).isEmpty());
    }

    @Test
    void aSessionHasItsTokensRoleAndItsOwnFormToken() {
        Access access = with("");
        List<Visitor> visitors = Stream.of("viewer", "sender", "approver")
                .map(token -> access.startSession(token, "reviewer-a")
                        .flatMap(access::visitor)
                        .orElseThrow())
                .toList();

        assertThat(visitors).extracting(Visitor::role).containsExactly(Role.values());
        assertThat(visitors).extracting(Visitor::formToken).doesNotHaveDuplicates();
        assertThat(access.startSession("", "reviewer-a")).isEmpty();
        assertThatThrownBy(() -> access.startSession("approver", " ")).hasMessageContaining("under a name");
    }

    @Test
    void aPersonsOwnTokenDecidesTheirNameAndATypedNameCannotPassForIt() {
        Access access = with("reviewer-a:approver:" + OWN + ",\r\n Reviewer B : Viewer : other-" + OWN + "\n");
        String session = access.startSession(OWN, "someone else").orElseThrow();

        assertThat(access.visitor(session).map(Visitor::name)).contains("reviewer-a");
        assertThat(access.callerOf("other-" + OWN)).contains(new Caller(Role.VIEWER, "Reviewer B"));
        assertThat(access.startSession("approver", "reviewer-a")
                        .flatMap(access::visitor)
                        .map(Visitor::name))
                .contains("reviewer-a (shared token)");
        assertThat(with("").visitor(session)).isEmpty();
        assertThat(with("reviewer-a:viewer:" + OWN).visitor(session).map(Visitor::role))
                .contains(Role.VIEWER);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                OWN + "|must be name:role:token",
                ":approver:" + OWN + "|must be name:role:token",
                "a:" + OWN + ":approver|must have the role",
                "a:approver:short|at least 16",
                "a:approver:" + OWN + ",b:viewer:" + OWN + "|the token of a and the token of b must differ"
            })
    void aMistakeInThePeopleIsNamedWithoutTheToken(String people, String cause) {
        assertThatThrownBy(() -> with(people)).hasMessageContaining(cause).hasMessageNotContaining(OWN);
    }

    @Test
    void oneTokenCannotBeBothRoles() {
        assertThatThrownBy(() -> at(NOON, "sender")).hasMessageContaining("must differ");
    }

    @Test
    void anEmptiedTokenFileDoesNotLetEveryoneIn() {
        assertThatThrownBy(() -> at(NOON, "")).hasMessageContainingAll("PIPEWRIGHT_APPROVER_TOKEN", "is empty");
    }

    @Test
    void theApiSaysWhereTheNameGoes() {
        assertThatThrownBy(() -> with("").nameIn("Bearer approver", null)).hasMessageContaining("\"by\"");
        assertThat(with("").nameIn("bearer  sender", null)).isEqualTo("sender");
    }
}
