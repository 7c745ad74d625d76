package dev.pipewright.orchestrator.forge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.forge.HostText;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.orchestrator.standins.TextEffects;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HostTextTest {
    private static final HostText TEXT = new HostText(Disclosure.MASKED);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "@reviewer-a",
                "\\@data/analysts",
                "&#64;reviewer-a",
                "&commat;all",
                "\\#12",
                "#&#49;",
                "data/other#1",
                "\\!1",
                "&5",
                "gh-1",
                "GH\\-1",
                "Fixes https://github.com/data/other/issues/1",
                "https\\://example.com/%69ssues/1",
                "[x](../issues/%31)",
                "[x]\n\n[x]: ../1",
                "<https://example.com>",
                "a\n/close",
                "a\n\r/merge",
                "```\ncloses #1\n```",
                "a <!-- pipewright:x -->",
                "[skip ci]"
            })
    void whatWouldActDoesNotAndReadsTheSame(String markdown) {
        assertThat(TextEffects.of(markdown)).isNotEmpty();

        assertThat(TextEffects.of(TEXT.body(markdown))).isEmpty();
        assertThat(TEXT.body(markdown).replace("\u200B", "")).isEqualTo(markdown.replace("\r", ""));
    }

    @Test
    void noMixtureOfFragmentsActs() {
        List<String> parts = List.of(
                "@", "#", "!", "&", "\\", "/", "\n", "\r", "\0", " ", "1", "a", "GH", "-", "http", ":", "//", "<",
                "<!--", ">", "[", "]", "(", ")", "`", "```", "*", ";", "fixes ", "commat", "num", "x40");
        Random random = new Random(5);
        for (int i = 0; i < 5_000; i++) {
            String markdown =
                    random.ints(8, 0, parts.size()).mapToObj(parts::get).collect(joining());
            assertThat(TextEffects.of(TEXT.body(markdown))).as(markdown).isEmpty();
        }
    }

    @Test
    void ordinaryCodeIsLeftAsItIs() {
        String diff =
                "```diff\n@@ -1,2 +1,2 @@\n/* cents */\n+select a::int / 100, b != 1, c <> 2 from {{ ref('t') }} where d <= 3\n```";

        assertThat(TEXT.body(diff)).isEqualTo(diff);
    }

    @Test
    void limitsHoldAfterBreakingAndSplitNoCharacter() {
        assertThat(TEXT.title("@a😀".repeat(200)))
                .hasSizeBetween(230, 240)
                .matches(title -> title.equals(new String(title.getBytes(UTF_8), UTF_8)));
        assertThat(TEXT.status("😀 #1\n".repeat(100)))
                .hasSizeLessThanOrEqualTo(140)
                .doesNotContain("😀", "\n");
        assertThat(TEXT.body("@a ".repeat(21_000))).hasSizeLessThan(64_000);
    }

    @Test
    void aProjectCanShowItsValuesButNeverASecret() {
        assertThat(new HostText(Disclosure.SHOWN).body("‹42› password=hunter2"))
                .contains("42")
                .doesNotContain("hunter2");
        assertThat(TEXT.body(Markdown.escape("password=hunter#second"))).doesNotContain("hunter", "second");
    }
}
