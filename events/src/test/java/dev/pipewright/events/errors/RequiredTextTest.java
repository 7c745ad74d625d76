package dev.pipewright.events.errors;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.re2j.Pattern;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RequiredTextTest {
    private static final List<String> ATOMS = List.of("a", "B", "c", "a", "b", ".", "\\w", "\\.", "[a|)]", "[^\\]b]");
    private static final List<String> REPEATS = List.of("", "", "", "", "?", "*", "+", "*?", "+?");

    @Test
    void takesTheLongestCertainTextOfEachAlternative() {
        assertThat(RequiredText.of("DUPLICATE_?KEY|checks?|(?:429|50[0234])\\b"))
                .containsExactly("duplicate", "check", "429", "50");
    }

    @Test
    void neverRulesOutATextThatMatches() {
        Random random = new Random(1);
        int matched = 0;
        for (int round = 0; round < 1_000; round++) {
            String regex = regex(random, 2);
            Pattern pattern = Pattern.compile("(?i)" + regex);
            List<String> required = RequiredText.of(regex);
            for (int sample = 0; sample < 10; sample++) {
                String text = random.ints(6, 0, 4)
                        .mapToObj(at -> "abc.".substring(at, at + 1))
                        .collect(joining());
                if (pattern.matcher(text).find()) {
                    assertThat(required).as("%s on %s", regex, text).anyMatch(text::contains);
                    matched++;
                }
            }
        }
        assertThat(matched).isGreaterThan(1_000);
    }

    private static String regex(Random random, int depth) {
        StringBuilder regex = new StringBuilder();
        for (int parts = 1 + random.nextInt(4); parts > 0; parts--) {
            regex.append(
                            depth > 0 && random.nextInt(5) == 0
                                    ? List.of("(", "(?:", "(?i:").get(random.nextInt(3)) + regex(random, depth - 1)
                                            + ")"
                                    : ATOMS.get(random.nextInt(ATOMS.size())))
                    .append(REPEATS.get(random.nextInt(REPEATS.size())))
                    .append(parts > 1 && random.nextInt(6) == 0 ? "|" : "");
        }
        return regex.toString();
    }
}
