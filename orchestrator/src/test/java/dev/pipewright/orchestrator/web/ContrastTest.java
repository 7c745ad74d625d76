package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The style sheet's colours against WCAG AA: 4.5 to 1 for text, and 3 to 1 for outlines. */
class ContrastTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void everyInkStandsOutFromItsGrounds(int scheme) throws IOException {
        String sheet = new String(
                getClass()
                        .getResourceAsStream("/META-INF/resources/assets/style.css")
                        .readAllBytes(),
                UTF_8);
        Map<String, String> colours = Pattern.compile("--([\\w-]+): #(\\p{XDigit}{6})")
                .matcher(sheet.split(":root", -1)[scheme])
                .results()
                .collect(Collectors.toMap(match -> match.group(1), match -> match.group(2)));
        List<String> grounds =
                List.of("page", "card", "well", "idle-wash", "good-wash", "bad-wash", "wait-wash", "busy-wash");

        for (String ink : List.of("ink", "faint", "good", "bad", "wait", "busy")) {
            for (String ground : grounds) {
                assertThat(contrast(colours.get(ink), colours.get(ground)))
                        .as("%s on %s", ink, ground)
                        .isGreaterThanOrEqualTo(4.5);
            }
        }
        assertThat(List.of("page", "card")).allMatch(ground -> contrast(colours.get("edge"), colours.get(ground)) >= 3);
    }

    private static double contrast(String one, String other) {
        double ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
        return Math.max(ratio, 1 / ratio);
    }

    private static double luminance(String colour) {
        double[] weights = {0.2126, 0.7152, 0.0722};
        return IntStream.range(0, 3)
                .mapToDouble(channel -> {
                    double value = Integer.parseInt(colour, 2 * channel, 2 * channel + 2, 16) / 255.0;
                    return weights[channel]
                            * (value <= 0.04045 ? value / 12.92 : Math.pow((value + 0.055) / 1.055, 2.4));
                })
                .sum();
    }
}
