package dev.pipewright.agents.recognition;

import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Admits only arithmetic, text and date functions of one value. A model's conversion is tried on the data inside the
 * service, so it must be unable to read anything else, to grow without bound, or to supply a value of its own.
 */
public final class PureExpression {
    public static final String RULES =
            "Only casts, CASE without ELSE, arithmetic, and plain text, JSON, list and date functions are allowed.";

    private static final int MAX_LENGTH = 400;
    private static final int MAX_GROWTH = 64;
    private static final String VALUE = "pipewright_value";
    private static final Set<String> GROWING = Set.of("replace", "regexp_replace");
    private static final Set<String> SYMBOLS = words("( ) [ ] , . + - * / // % = <> != < > <= >= || :: : -> ->> #>>");
    private static final Set<String> WORDS = words("""
            cast as case when then end and or not in is null true false like between from for at time zone interval nullif
            varchar text integer int bigint smallint double precision real float decimal numeric boolean date timestamp timestamptz json jsonb uuid blob
            lower upper trim ltrim rtrim btrim both leading trailing left right substr substring length reverse replace translate split_part string_split
            strpos position regexp_extract regexp_replace url_decode from_base64 decode json_extract json_extract_string struct_extract list_extract abs
            strptime strftime to_date to_timestamp to_char make_date make_timestamp epoch epoch_ms timezone date_part extract to_days to_seconds
            year month day hour minute second""");

    private PureExpression() {}

    /** The expression, fit to embed. */
    public static String checked(String expression) {
        String text = expression.strip();
        if (!text.contains(Conversion.VALUE) || text.length() > MAX_LENGTH || text.contains(VALUE)) {
            throw new BadInputException(
                    "The expression must use " + Conversion.VALUE + " and have at most " + MAX_LENGTH + " characters");
        }
        List<Token> tokens = Tokens.of(text.replace(Conversion.VALUE, VALUE)).stream()
                .filter(token -> token.kind() != Token.Kind.SPACE)
                .toList();
        int depth = 0;
        long growth = 1;
        for (int at = 0; at < tokens.size(); at++) {
            Token token = tokens.get(at);
            depth += nesting(token);
            if (depth < 0 || (depth == 0 && token.is(",")) || !isAllowed(tokens, at)) {
                throw new BadInputException("The expression may not hold " + token.text() + " there. " + RULES);
            }
            if (GROWING.contains(token.value().toLowerCase(Locale.ROOT)) && token.isName()) {
                growth = Math.min(MAX_GROWTH + 1, growth * replacementLength(tokens, at));
            }
        }
        if (depth != 0 || growth > MAX_GROWTH) {
            throw new BadInputException(
                    depth != 0 ? "The expression's brackets do not match" : "A replacement must be a short string");
        }
        return text.matches("(?is)cast\\s*\\(.*") && closes(tokens, 1) == tokens.size() - 1 ? text : "(" + text + ")";
    }

    private static boolean isAllowed(List<Token> tokens, int at) {
        Token token = tokens.get(at);
        boolean followsADot = at > 0 && tokens.get(at - 1).is(".");
        boolean isField =
                followsADot && (at + 1 == tokens.size() || !tokens.get(at + 1).is("("));
        return switch (token.kind()) {
            case NUMBER -> true;
            case STRING ->
                token.text().matches("'(?:[^']|'')*'")
                        && Conversion.mayQuote(token.value())
                        && !token.text().contains(VALUE);
            case SYMBOL -> SYMBOLS.contains(token.text());
            case WORD ->
                isField
                        || token.is(VALUE)
                        || (WORDS.contains(token.text().toLowerCase(Locale.ROOT))
                                && !followsADot
                                && !startsAQuery(tokens, at));
            case QUOTED_NAME -> isField && token.text().matches("\"[\\w ]+\"");
            case COMMENT, SPACE -> false;
        };
    }

    /** DuckDB reads {@code (from 'file')} as a whole query. */
    private static boolean startsAQuery(List<Token> tokens, int at) {
        return tokens.get(at).is("from") && (at == 0 || nesting(tokens.get(at - 1)) > 0);
    }

    /** The length of the literal that is the call's third argument; too long if it is anything else. */
    private static long replacementLength(List<Token> tokens, int call) {
        int commas = 0;
        int depth = 0;
        for (int at = call + 1; at < closes(tokens, call + 1) - 1; at++) {
            depth += nesting(tokens.get(at));
            if (depth == 1 && tokens.get(at).is(",") && ++commas == 2) {
                boolean isLiteral = tokens.get(at + 1).kind() == Token.Kind.STRING
                        && (tokens.get(at + 2).is(",") || tokens.get(at + 2).is(")"));
                return isLiteral ? Math.max(1, tokens.get(at + 1).value().length()) : MAX_GROWTH + 1;
            }
        }
        return MAX_GROWTH + 1;
    }

    private static int closes(List<Token> tokens, int opening) {
        int depth = 0;
        for (int at = opening; at < tokens.size(); at++) {
            depth += nesting(tokens.get(at));
            if (depth == 0) {
                return at;
            }
        }
        return -1;
    }

    private static int nesting(Token token) {
        if (token.is("(") || token.is("[")) {
            return 1;
        }
        return token.is(")") || token.is("]") ? -1 : 0;
    }

    private static Set<String> words(String text) {
        return Set.of(text.split("\\s+", -1));
    }
}
