package dev.pipewright.agents.pitfalls.python;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.pipewright.agents.pitfalls.*;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.PythonToken;
import java.util.*;
import java.util.function.UnaryOperator;
import java.util.stream.*;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DataFramePitfallsTest {
    private static final String BYTE_ORDER_MARK = "\uFEFF";
    private static final List<Case> CASES = Case.all();

    static Stream<Case> faulty() {
        return CASES.stream().filter(each -> !each.said("take").isEmpty());
    }

    static Stream<Case> right() {
        return CASES.stream().filter(each -> each.said("take").isEmpty());
    }

    @ParameterizedTest
    @MethodSource("faulty")
    void rewritesInTheScriptsOwnLineEndsAndNames(Case each) {
        assertThat(each.remedied(each.before())).isEqualTo(each.after()).isNotEqualTo(each.before());
        UnaryOperator<String> respelled =
                each.before().contains("as F") ? DataFramePitfallsTest::realiased : UnaryOperator.identity();
        assertThat(each.remedied(
                        BYTE_ORDER_MARK + respelled.apply(each.before()).replace("\n", "\r\n")))
                .isEqualTo(BYTE_ORDER_MARK + respelled.apply(each.after()).replace("\n", "\r\n"));
        for (String columns : each.said("columns")) {
            assertThat(each.suspects(each.before()))
                    .filteredOn(suspect -> each.said("take").get(0).startsWith(suspect.knownIssue()))
                    .first()
                    .extracting(Suspect::columns)
                    .isEqualTo(Set.of(columns.split(", ")));
        }
    }

    @ParameterizedTest
    @MethodSource("right")
    void sparesWhatIsRight(Case each) {
        assertThat(each.suspects(each.before()))
                .extracting(Suspect::knownIssue)
                .doesNotContainAnyElementsOf(each.said("spare"));
    }

    @Test
    void leavesCommentsAndDocstringsAlone() {
        faulty().forEach(each -> {
            assertThat(each.suspects(each.before().replaceAll("(?m)^", "# ")))
                    .as("%s", each)
                    .isEmpty();
            assertThat(each.suspects("'''\n" + each.before() + "'''\n"))
                    .as("%s", each)
                    .isEmpty();
        });
    }

    @Test
    void marksAGuessAtTheOrderOfRowsForReview() {
        Map<String, Boolean> certain = Map.of(
                "first, after a sorter", true,
                "last, with no order stated", false,
                "the first match in the order of the ports", true,
                "a running total with no order stated", false);
        assertThat(faulty().filter(each -> certain.containsKey(each.title())))
                .hasSize(certain.size())
                .allSatisfy(each -> assertThat(each.suspects(each.before()).stream()
                                .flatMap(suspect -> suspect.changes().stream())
                                .filter(change -> change.applyTo(each.before()).equals(each.after())))
                        .extracting(Change::certain)
                        .containsExactly(certain.get(each.title())));
    }

    @Test
    void droppingUnmatchedRowsIsAGuessSinceALostFilterLooksTheSame() {
        assertThat(Case.unguarded(script("a.py", "claims.join(agents, 'id', 'left')")).stream()
                        .flatMap(suspect -> suspect.changes().stream()))
                .filteredOn(change -> change.description().matches(".* (inner|right) join"))
                .extracting(Change::certain)
                .containsExactly(true, false);
    }

    @Test
    void servesTheCatalogueForPythonOnly() {
        String text = "rows.select(current_date())";
        assertThat(Catalogue.builtIn().suspects(script("a.py", text)))
                .extracting(Suspect::knownIssue)
                .containsExactly("sysdate-time");
        assertThat(new DataFramePitfalls().find(script("a.sql", text))).isEmpty();
    }

    @Test
    void takesAnyText() {
        Random random = new Random(7);
        for (int turn = 0; turn < Integer.getInteger("pipewright.mutations", 600); turn++) {
            Case each = CASES.get(turn % CASES.size());
            String text = mutated(each.before(), random);
            assertThatCode(() -> each.suspects(text).forEach(suspect -> {
                        assertThat(suspect.span().end()).isLessThanOrEqualTo(text.length());
                        suspect.changes()
                                .forEach(change ->
                                        assertThat(change.applyTo(text)).isNotEmpty());
                    }))
                    .as(text)
                    .doesNotThrowAnyException();
        }
    }

    @Test
    void takesRecursionAndVeryLongChains() {
        String text = Case.IMPORTS
                + "def f(c): return g(c.cast('int')).join(f(c), 'k')\ndef g(c): return f(c.alias('x'))\nc = a > 1\n"
                + "c = c & c\n".repeat(60)
                + "rows = f(rows).filter(~c & c)" + ".withColumn('n', F.col('n') + 1)".repeat(500)
                + ".select(F.current_date())\n"
                + "deep = " + "(".repeat(1000);
        assertThat(Case.unguarded(script("a.py", text)))
                .extracting(Suspect::knownIssue)
                .contains("sysdate-time");
    }

    private static String realiased(String text) {
        return text.replace("from pyspark.sql import functions as F", "import pyspark.sql.functions as fn")
                .replaceAll("\\bF\\.", "fn.");
    }

    /** A few tokens dropped, or replaced by another of the script. */
    private static String mutated(String script, Random random) {
        String text = script;
        for (int times = 1 + random.nextInt(3); times > 0; times--) {
            List<PythonToken> tokens = Python.of(text).tokens();
            int first = random.nextInt(tokens.size());
            int last = random.nextInt(12) == 0
                    ? tokens.size() - 1
                    : Math.min(tokens.size() - 1, first + random.nextInt(4));
            text = text.substring(0, tokens.get(first).span().start())
                    + (random.nextBoolean()
                            ? ""
                            : tokens.get(random.nextInt(tokens.size())).text())
                    + text.substring(tokens.get(last).span().end());
        }
        return text;
    }

    private static Script script(String path, String text) {
        return new Script(path, text, Script.Engine.SPARK, Map.of(), List.of(), Map.of(), null);
    }
}
