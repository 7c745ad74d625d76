package dev.pipewright.agents.proof;

import com.github.difflib.DiffUtils;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** A token of a model, with the part that it plays there. */
public record Term(Role role, String text) {
    public enum Role {
        NAME,
        KEYWORD,
        FUNCTION,
        SYMBOL,
        STRING,
        NUMBER,
        JINJA
    }

    /** The words that choose rows or values, or that read the clock. Any other bare word counts as a name. */
    private static final Set<String> KEYWORDS = Set.of("""
            case when then else end where and or not in between like ilike glob similar is isnull notnull null true false exists
            having qualify limit offset fetch top sample tablesample distinct group order asc desc nulls filter over partition all
            join left right inner full cross semi anti asof positional natural lateral on using union except intersect values
            pivot unpivot recursive interval collate current_date current_time current_timestamp localtime localtimestamp sysdate
            current_user current_role current_catalog current_schema session_user user""".split("\\s+"));

    private static final Set<String> BEFORE_A_BRACKET = Set.of("select", "from", "as", "exclude", "rename");

    public static List<Term> of(String code) {
        List<Token> tokens = Tokens.of(code).stream()
                .filter(token -> token.isCode() || hasJinja(token.text()))
                .toList();
        List<Term> terms = new ArrayList<>();
        boolean inJinja = false;
        for (int at = 0; at < tokens.size(); at++) {
            Token token = tokens.get(at);
            String next = at + 1 < tokens.size() ? tokens.get(at + 1).text() : "";
            boolean isSymbol = token.kind() == Token.Kind.SYMBOL;
            inJinja |= isSymbol && hasJinja(token.text()) && !next.matches("ref|source");
            boolean isJinja = (inJinja && token.kind() != Token.Kind.STRING) || (!isSymbol && hasJinja(token.text()));
            terms.add(isJinja ? new Term(Role.JINJA, token.text()) : of(token, next));
            inJinja &= !(isSymbol && token.text().matches("[-+]?[}%]}"));
        }
        return terms;
    }

    /** The terms that one text has and the other lacks in that place, in either direction. */
    static List<Term> changed(String before, String after) {
        return DiffUtils.diff(of(before), of(after)).getDeltas().stream()
                .flatMap(delta ->
                        Stream.concat(delta.getSource().getLines().stream(), delta.getTarget().getLines().stream()))
                .toList();
    }

    public boolean isLiteral() {
        return role == Role.STRING || role == Role.NUMBER;
    }

    private static Term of(Token token, String next) {
        String word = token.value().toLowerCase(Locale.ROOT);
        return switch (token.kind()) {
            case STRING -> new Term(Role.STRING, token.value());
            case NUMBER ->
                new Term(
                        Role.NUMBER,
                        word.matches("\\d{1,30}\\.\\d{0,30}")
                                ? new BigDecimal(word).stripTrailingZeros().toPlainString()
                                : word);
            case WORD, QUOTED_NAME ->
                new Term(
                        token.kind() == Token.Kind.WORD && KEYWORDS.contains(word)
                                ? Role.KEYWORD
                                : next.equals("(") && !BEFORE_A_BRACKET.contains(word) ? Role.FUNCTION : Role.NAME,
                        word);
            case SYMBOL, COMMENT, SPACE -> new Term(Role.SYMBOL, word);
        };
    }

    /** dbt runs Jinja within comments and strings too. */
    private static boolean hasJinja(String text) {
        return text.contains("{{") || text.contains("{%");
    }
}
