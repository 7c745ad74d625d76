package dev.pipewright.orchestrator.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
    private static PublicAddress of(String url) {
        return PublicAddress.in(Map.of("PIPEWRIGHT_URL", url));
    }

    @Test
    void aProxyMayLeaveItsPathOnOrTakeItOff() {
        PublicAddress address = of("HTTPS://data.example.com:8443/on-call/");

        assertThat(address).isEqualTo(new PublicAddress("https://data.example.com:8443", "/on-call"));
        assertThat(address.isSecure()).isTrue();
        assertThat(address.withoutPath("/on-call/incidents/a?graph=all")).contains("/incidents/a?graph=all");
        assertThat(address.withoutPath("/on-call?q=a")).contains("/?q=a");
        assertThat(address.withoutPath("/on-calls")).isEmpty();
        assertThat(address.withoutPath("/incidents/a")).isEmpty();
        assertThat(of("http://example.com/incidents").withoutPath("/incidents/a"))
                .isEmpty();
        assertThat(of("http://example.com/").isSecure()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "example.com",
                "ftp://example.com",
                "https://a:b@example.com",
                "https://example.com/a?b",
                "https://example.com//a"
            })
    void anAddressThatLinksCannotUseIsRefused(String url) {
        assertThatThrownBy(() -> of(url)).hasMessageContaining("PIPEWRIGHT_URL must be");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "//example.com",
                "/\\example.com",
                "https://example.com",
                "/\t/example.com",
                "/a\r\nSet-Cookie: b"
            })
    void signingInLeadsOnlyToOurOwnPages(String next) {
        assertThat(Visit.ours(next)).isEqualTo("/");
        assertThat(Visit.ours("/?status=open&q=a+b%2F")).isEqualTo("/?status=open&q=a+b%2F");
    }

    @Test
    void aPathThatIsAlsoOneOfOursIsNeverTakenOffAgain() {
        assertThat(Route.all())
                .filteredOn(route -> !route.path().equals("/"))
                .isNotEmpty()
                .allSatisfy(route -> assertThat(
                                of("http://example.com/" + route.path().split("/", -1)[1])
                                        .withoutPath(route.path()))
                        .isEmpty());
    }
}
