package dev.pipewright.orchestrator.slack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.slack.Button;
import dev.pipewright.integrations.slack.Card;
import dev.pipewright.integrations.slack.Post;
import dev.pipewright.integrations.text.Disclosure;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SlackCardTest {
    private static SlackMessage shown(Post post) {
        assertThat(SlackLimits.errorIn(post.text(), post.blocks())).isEmpty();
        return new SlackMessage("", "", "", post.text(), Json.read(post.blocks(), JsonNode.class), null);
    }

    @Test
    void textCannotPingOrLink() {
        String text = "<!channel> @here <@U000A> <https://example.com/a|click> www.example.com *bold* "
                + Character.toString(0x202E);
        Post post = new Card(Disclosure.SHOWN)
                .header(text)
                .labelled(text, text)
                .bullets("", List.of(text))
                .code("", text)
                .footnote(text)
                .link("Open", "javascript:alert(1)")
                .post(text);
        SlackMessage message = shown(post);

        assertThat(message.blocks().findValuesAsText("type")).doesNotContain("mrkdwn", "link", "user", "broadcast");
        assertThat(message.text() + post.text())
                .contains("*bold*")
                .doesNotContain("@here", "@U000A", "://", "example.com", Character.toString(0x202E));
        assertThat(post.text() + message.blocks().get(0) + message.blocks().get(4))
                .contains("&lt;!channel&gt;")
                .doesNotContain("<");
    }

    @Test
    void aLongLogGivesWayToWhatFollowsIt() {
        Card card = new Card(Disclosure.MASKED);
        for (int log = 0; log < 8; log++) {
            card.code("Log", "a line of the log\n".repeat(2_000));
        }

        assertThat(shown(card.labelled("Proof", "Same answers.").post("Long")).text())
                .endsWith("Proof\nSame answers.");
    }

    @Test
    void anyTextIsWithinTheLimitsAndKeepsItsButtons() {
        Random random = new Random(5);
        List<String> pieces = List.of("&", "<", "\"", "\\", "\n", "😀", "@a", "http://a.b", " ", "word ", "\0");
        for (int round = 0; round < 15; round++) {
            String text = "x"
                    + random.ints(random.nextInt(3_000), 0, pieces.size())
                            .mapToObj(pieces::get)
                            .collect(joining());
            Card card = new Card(Disclosure.MASKED).header(text);
            for (int part = random.nextInt(20); part > 0; part--) {
                card.labelled(text, text)
                        .bullets("", Collections.nCopies(random.nextInt(12), text))
                        .code("", text)
                        .paragraph(" ");
            }
            card.buttons(List.of(new Button("approve", text, "v", Button.Look.PRIMARY, text)))
                    .footnote(text);

            SlackMessage message = shown(card.post(text));

            assertThat(message.buttons()).containsExactly("approve");
            assertThat(UTF_8.newEncoder().canEncode(message.text() + message.notification()))
                    .isTrue();
        }
    }
}
