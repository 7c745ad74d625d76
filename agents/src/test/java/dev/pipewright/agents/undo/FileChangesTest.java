package dev.pipewright.agents.undo;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.Clinic;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileChangesTest {
    private static final List<String> FRAGMENTS =
            List.of("", " ", ", x", " and y > 1", "(", ")", " -- note\n", "distinct ", "\n", "z", " left ", "'a,b'");

    @Test
    void undoingEveryChangeGivesTheGoodCodeBack() {
        Random random = new Random(7);
        List<Token> tokens = Tokens.of(Clinic.STG_VISITS + "union all\n" + Clinic.WARD_INCOME);
        String good = tokens.stream().map(Token::text).collect(joining());
        for (int trial = 0; trial < 300; trial++) {
            String broken = tokens.stream()
                    .map(token -> random.nextInt(25) > 0
                            ? token.text()
                            : " " + FRAGMENTS.get(random.nextInt(FRAGMENTS.size())) + " ")
                    .collect(joining());
            FileChanges changes = new FileChanges("model.sql", good, broken);

            for (List<Atom> all : List.of(
                    changes.tokenChanges(),
                    changes.pieceChanges().stream().flatMap(List::stream).toList())) {
                assertThat(Code.of(changes.undo(all)).keys())
                        .as(broken)
                        .isEqualTo(Code.of(good).keys());
                assertThat(changes.isPartialUndo(changes.undo(all.stream()
                                .filter(atom -> random.nextBoolean())
                                .toList())))
                        .as(broken)
                        .isTrue();
            }
            assertThat(changes.isPartialUndo(broken + "\nlimit 1")).isFalse();
        }
    }

    @Test
    void aLostCommaIsOneChangeThatCannotBeHalfUndone() {
        String good = "select loan, title, card, 0 from t";
        FileChanges changes = new FileChanges("model.sql", good, good.replace("title,", "title"));

        assertThat(changes.pieceChanges())
                .singleElement()
                .satisfies(atoms -> assertThat(atoms).hasSize(1));
        assertThat(changes.undo(changes.pieceChanges().get(0))).isEqualTo(good);
    }

    @Test
    void aLineThatWasCommentedOutIsCodeAgain() {
        String good = "select a\nfrom t\nwhere a > 0\n  and b = 1\norder by a\n";
        FileChanges changes = new FileChanges("model.sql", good, good.replace("  and b", "  -- and b"));

        assertThat(changes.undo(changes.pieceChanges().get(0))).isEqualTo(good);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            "left"               | "inner"
            .agg(total)          | .where("x > 1").agg(total)
            "id", "fee"          | "id"
            where fee > 0        | where fee > 0 and id < 5
            ~    rows.cache()\\n~ | ~~
            ~    rows.cache()~   | rows.cache()
            rows.cache()         | rows.cache(
            """)
    void inPythonOneChangeIsUndoneAndAWantedOneBesideItStays(String right, String wrong) {
        String good = """
                # It's a script.
                rows = spark.sql(\"""
                    select id, fee from visits
                    where fee > 0
                \""")
                if rows:
                    rows.count()
                    rows.cache()
                out = rows.select("id", "fee").join(wards, "id", "left").agg(total).limit(5)
                """;
        String wanted = good.replace("limit(5)", "limit(9)").replace("select id,", "select id, ward,");
        FileChanges changes = new FileChanges("job.py", good, wanted.replace(right.replace("\\n", "\n"), wrong));

        assertThat(changes.pieceChanges().stream().map(changes::undo)).contains(wanted);
        assertThat(changes.isPartialUndo(wanted)).isTrue();
    }
}
