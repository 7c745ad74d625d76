package dev.pipewright.integrations.sql;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Finds the relations that a model reads from its tokens alone, for SQL that does not parse. */
final class ReadScan {
    private static final Set<String> BEFORE_TABLE = Names.words("from join pivot unpivot pivot_wider pivot_longer");
    private static final Set<String> CLAUSES =
            Names.words("from select where group order having qualify window limit with pivot unpivot values");
    private static final Set<String> USES_FROM = Names.words("extract substring trim overlay");

    private final Template template;
    private final Code code;

    private ReadScan(Template template) {
        this.template = template;
        this.code = template.code();
    }

    static List<Read> of(Template template) {
        ReadScan scan = new ReadScan(template);
        return IntStream.range(0, scan.code.tokens().size())
                .mapToObj(scan::readAt)
                .flatMap(Optional::stream)
                .toList();
    }

    private Optional<Read> readAt(int first) {
        Token token = code.get(first);
        if (Code.isTag(token) && !code.get(first + 1).is(".")) {
            return template.tagsIn(token.span()).stream()
                    .flatMap(tag -> template.relationOf(tag).stream())
                    .map(reference -> new Read(reference.relation(), token.span(), reference.name()))
                    .findFirst();
        }
        int last = code.endOfName(first);
        Token name = code.get(last);
        boolean table = token.isName()
                && !Names.isReserved(token)
                && !Code.isTag(name)
                && !code.get(last + 1).is("(")
                && startsTable(first)
                && (last > first || !isCte(first));
        return table
                ? Optional.of(new Read(name.value(), token.span().through(name.span()), name.value()))
                : Optional.empty();
    }

    private boolean startsTable(int index) {
        if (code.get(index - 1).is(",")) {
            int clause = code.previous(index, CLAUSES);
            return code.get(clause).is("from") && opensFromClause(clause);
        }
        return code.isOneOf(index - 1, BEFORE_TABLE) && (!code.get(index - 1).is("from") || opensFromClause(index - 1));
    }

    private boolean opensFromClause(int from) {
        if (code.get(from - 1).is("distinct")
                && (code.get(from - 2).is("is") || code.get(from - 2).is("not"))) {
            return false;
        }
        return IntStream.range(0, from)
                .noneMatch(at ->
                        code.isOneOf(at, USES_FROM) && code.get(at + 1).is("(") && code.endOfGroup(at + 2) > from);
    }

    /** Whether a CTE of this name is in scope: one that is finished, or a recursive one. */
    private boolean isCte(int index) {
        for (int at = 0; at < index; at++) {
            if (code.get(at).isName()
                    && code.get(at).value().equalsIgnoreCase(code.get(index).value())) {
                int body = cteBody(at);
                if (body > 0
                        && index < code.endOfGroup(at)
                        && (code.endOfGroup(body) < index
                                || code.get(code.previous(at, Set.of("with")) + 1)
                                        .is("recursive"))) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The first token of the body, if the name opens a CTE; otherwise -1. */
    private int cteBody(int name) {
        int at = code.get(name + 1).is("(") ? code.endOfGroup(name + 2) + 1 : name + 1;
        if (!code.get(at).is("as")) {
            return -1;
        }
        do {
            at++;
        } while (code.get(at).is("not") || code.get(at).is("materialized"));
        return code.get(at).is("(") ? at + 1 : -1;
    }
}
