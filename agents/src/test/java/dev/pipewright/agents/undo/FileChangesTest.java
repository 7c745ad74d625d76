package dev.pipewright.agents.undo;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.Clinic;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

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
}
