package dev.pipewright.agents.proof;

import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Map;

/**
 * One output table of a patch against the reference's, as the gate compared them.
 *
 * @param condition which of the gate's conditions the comparison was for, and so on which rows it was made
 * @param samples a few differing rows, marked as row values; "left" is the reference and "right" the patch
 */
public record ComparedTable(
        Proof.Condition condition,
        String table,
        long referenceRows,
        long patchedRows,
        long onlyInReference,
        long onlyInPatched,
        Map<String, Long> differingColumns,
        List<String> schemaDifferences,
        List<String> samples) {
    private static final int LONGEST_SAMPLE = 600;

    public static List<ComparedTable> of(Proof.Condition condition, Map<String, Difference> tables) {
        return tables.entrySet().stream()
                .map(table -> of(condition, table.getKey(), table.getValue()))
                .toList();
    }

    private static ComparedTable of(Proof.Condition condition, String table, Difference difference) {
        return new ComparedTable(
                condition,
                table,
                difference.leftRows(),
                difference.rightRows(),
                difference.onlyLeft(),
                difference.onlyRight(),
                difference.differingColumns(),
                difference.schemaDifferences(),
                difference.samples().stream()
                        .map(sample -> RowValues.mark(Words.shorten(sample, LONGEST_SAMPLE)))
                        .toList());
    }

    public boolean sameRows() {
        return onlyInReference == 0 && onlyInPatched == 0;
    }
}
