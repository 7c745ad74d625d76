package dev.pipewright.agents.knowledge;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RewriterTest {
    private static Rewriter rewriter(String match, String rewrite) {
        return new Rewriter(List.of(RewritePattern.of(match, rewrite)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            nvl(${a}, ${b}) | coalesce(${a}, ${b})     | select NVL ( f(x, 1) /* why */,0 ) y  | select coalesce( f(x, 1) /* why */,0 ) y
            nvl(${a}, ${b}) | coalesce(${a}, ${b})     | nvl(nvl(a, b), c)                     | coalesce(coalesce(a, b), c)
            nvl(${a}, ${b}) | coalesce(${a}, ${b})     | nvl({{ cents('a', 2) }}, 0)           | coalesce({{ cents('a', 2) }}, 0)
            nvl(${a}, ${b}) | coalesce(${a}, ${b})     | nvl(case when a then b end, 0)        | coalesce(case when a then b end, 0)
            nvl(${a}, ${b}) | coalesce(${a}, ${b})     | 'nvl(a, b)' {# nvl(a, b) #} -- nvl(a, b) | 'nvl(a, b)' {# nvl(a, b) #} -- nvl(a, b)
            nvl(${a}, ${b}) | coalesce(${a}, ${b})     | nvl(a, b, c), my_nvl(a, b)            | nvl(a, b, c), my_nvl(a, b)
            ${a} / ${b}     | ${a} / nullif(${b}, 0)   | 1 + o.a / sum(b)::int / c as d        | 1 + o.a / nullif(sum(b)::int, 0) / nullif(c, 0) as d
            union all       | union all by name        | a UNION  ALL select b                 | a UNION  ALL by name select b
            trim(${x})      | ${x}                     | select trim(trim(a))from t            | select a from t
            cents(${x})     | ${x} * 100               | cents(a + b), cents(c)                | (a + b) * 100, c * 100
            ${x} <> ${x}    | isnan(${x})              | t.a <> T.A and a <> b                 | isnan(t.a) and a <> b
            len(${x}) = 0   | ${x} = ''                | len(/* a */ b) = 0                    | /* a */ b = ''
            """)
    void rewritesOnceAndLeavesLookAlikes(String match, String rewrite, String before, String after) {
        Rewriter rewriter = rewriter(match, rewrite);

        assertThat(rewriter.apply(before)).isEqualTo(after);
        assertThat(rewriter.apply(after)).isEqualTo(after);
    }

    @Test
    void keepsLineEndsAndEditsOnlyTheLinesAskedFor() {
        Rewriter rewriter = rewriter("union all select", "union all\nby name select");
        String text = "a\r\nunion all -- one\r\n  select b\r\nunion all\r\n  select c\r\n";

        assertThat(rewriter.lines(text)).containsExactly(2, 4);
        assertThat(rewriter.apply(text, line -> line == 2))
                .isEqualTo("a\r\nunion all\r\nby name -- one\r\n  select b\r\nunion all\r\n  select c\r\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ${x}          | f(${x})       | besides holes
            f('${x}')     | g()           | outside strings
            f(${})        | g()           | is written
            f(${a}, ${b}) | f(${b}, ${a}) | already fits
            """)
    void refusesPatternsThatCannotWork(String match, String rewrite, String why) {
        assertThatThrownBy(() -> RewritePattern.of(match, rewrite)).hasMessageContaining(why);
    }

    @Test
    void givesUpOnASearchThatWouldNeverEnd() {
        String holes =
                IntStream.range(0, 12).mapToObj(hole -> "${h" + hole + "}").collect(joining(" + "));

        assertThat(rewriter("f(" + holes + " + z)", "z").lines("f(" + "a + ".repeat(300) + "a)"))
                .isEmpty();
    }

    @Test
    void anyTextComesToRestWithItsCommentsAndStrings() {
        List<String> pieces = List.of(
                "nvl(",
                "(",
                ")",
                ")",
                ",",
                "a",
                " b",
                " / ",
                "'a / b'",
                "/* a / b */",
                "{{ v }}",
                "]",
                " case ",
                " end ",
                "\r\n");
        Rewriter rewriter = new Rewriter(List.of(
                RewritePattern.of("nvl(${a}, ${b})", "coalesce(${a}, ${b})"),
                RewritePattern.of("${a} / ${b}", "${a} / nullif(${b}, 0)")));
        Random random = new Random(6);
        int changed = 0;
        for (int round = 0; round < 2_000; round++) {
            String text =
                    random.ints(14, 0, pieces.size()).mapToObj(pieces::get).collect(joining());
            String once = rewriter.apply(text);
            changed += once.equals(text) ? 0 : 1;

            assertThat(rewriter.apply(once)).isEqualTo(once);
            assertThat(once.split("'a / b'|/\\* a / b \\*/", -1))
                    .as(text)
                    .hasSameSizeAs(text.split("'a / b'|/\\* a / b \\*/", -1));
        }
        assertThat(changed).isGreaterThan(50);
    }
}
