package dev.pipewright.agents.spellings;

import dev.pipewright.integrations.sql.Dialect;
import java.util.List;

/** A conversion that a model proposed for one column of one incident. It is judged on the shared rows like any other. */
public record ModelConversion(String source, String column, String from, String onDuckDb, String onWarehouse) {
    public static final String ID = "model-conversion";

    public static Respelling asRespelling(List<ModelConversion> conversions) {
        return new Respelling() {
            @Override
            public String id() {
                return ID;
            }

            @Override
            public List<Conversion> conversions(ColumnFacts facts) {
                return conversions.stream()
                        .filter(one -> one.isFor(facts))
                        .map(ModelConversion::conversion)
                        .toList();
            }
        };
    }

    private boolean isFor(ColumnFacts facts) {
        return column.equalsIgnoreCase(facts.before().name())
                && from.equalsIgnoreCase(facts.today().name());
    }

    private Conversion conversion() {
        return Conversion.of(
                ID,
                "holds its values in another form, which a language model worked out",
                dialect -> dialect == Dialect.DUCKDB ? onDuckDb : onWarehouse);
    }
}
