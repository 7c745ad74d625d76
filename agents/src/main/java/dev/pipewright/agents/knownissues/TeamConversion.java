package dev.pipewright.agents.knownissues;

import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.knowledge.Lexed;
import dev.pipewright.agents.spellings.ColumnFacts;
import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.agents.spellings.Respelling;
import dev.pipewright.integrations.sql.Dialect;
import java.util.List;

/** The conversions in a team's known issue. Like any other, each is kept only where it gives the old values back. */
public record TeamConversion(IssueEntry entry) implements Respelling {
    @Override
    public String id() {
        return entry.id();
    }

    /** What reports a column that needs one of them. */
    public KnownIssue issue() {
        return new RespelledColumn(id());
    }

    @Override
    public List<Conversion> conversions(ColumnFacts facts) {
        return entry.conversions().stream()
                .map(text -> conversion(Lexed.of(text.replaceAll("\\s*\\R\\s*", " ")), facts))
                .toList();
    }

    /** The next column may be of another type than the one that it was written for, so the last cast is ours to choose. */
    private Conversion conversion(Lexed written, ColumnFacts facts) {
        String value = withoutCast(written).replace(IssueEntry.VALUE, Conversion.VALUE);
        Conversion conversion = Conversion.of(
                id(),
                "needs the conversion in the team's known issue " + id(),
                dialect -> facts.castBack(value, dialect));
        return facts.was().isNumber()
                ? conversion.guardedBy("cast(%s as double) = cast(%s as double)"
                        .formatted(conversion.sql(Dialect.DUCKDB, Conversion.VALUE), value))
                : conversion;
    }

    private static String withoutCast(Lexed code) {
        boolean isCast = code.is(0, "cast")
                && code.is(1, "(")
                && code.partner(1) == code.size() - 1
                && code.is(code.expressionEnd(2), "as");
        return isCast ? code.text(2, code.expressionEnd(2)) : code.text();
    }
}
