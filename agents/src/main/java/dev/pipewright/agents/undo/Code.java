package dev.pipewright.agents.undo;

import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.scripts.ScriptTokens;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;

/** A file's text with its tokens, leaving out comments and space: those are never a fault, and never undone. */
record Code(String text, List<Token> tokens) {
    static Code of(String path, String text) {
        return Cell.isPython(path) ? new Code(text, ScriptTokens.of(path, text)) : of(text);
    }

    static Code of(String text) {
        List<Token> tokens = Tokens.of(text);
        return new Code(
                text,
                strayQuote(tokens).map(at -> around(text, at)).orElse(tokens).stream()
                        .filter(Token::isCode)
                        .toList());
    }

    /** Where a quote is never closed, the first one that runs past its line. */
    private static Optional<Integer> strayQuote(List<Token> tokens) {
        List<Token> quoted = tokens.stream()
                .filter(token -> token.text().startsWith("'") || token.text().startsWith("\""))
                .toList();
        Predicate<Token> isOpen = token -> token.text().length() == 1
                || !token.text().endsWith(token.text().substring(0, 1));
        return quoted.stream().noneMatch(isOpen)
                ? Optional.empty()
                : quoted.stream()
                        .filter(isOpen.or(token -> token.text().contains("\n")))
                        .map(token -> token.span().start())
                        .findFirst();
    }

    /** With that quote as a mere symbol. Else the rest of the file would be one change, and its wanted ones undone with it. */
    private static List<Token> around(String text, int quote) {
        return Tokens.of(text.substring(0, quote) + "?" + text.substring(quote + 1)).stream()
                .map(token -> new Token(
                        token.kind(),
                        token.span(),
                        text.substring(token.span().start(), token.span().end())))
                .toList();
    }

    /** Tokens as they compare: a keyword in another case is the same keyword. */
    List<String> keys(int start, int end) {
        return tokens.subList(start, end).stream()
                .map(token -> token.kind() == Token.Kind.WORD ? token.text().toLowerCase(Locale.ROOT) : token.text())
                .toList();
    }

    List<String> keys() {
        return keys(0, tokens.size());
    }

    /** Where the token before {@code at} ends. */
    int gapStart(int at) {
        return at == 0 ? 0 : tokens.get(at - 1).span().end();
    }

    /** Where token {@code at} starts. */
    int gapEnd(int at) {
        return at == tokens.size() ? text.length() : tokens.get(at).span().start();
    }

    /** The space and comments before token {@code at}. */
    String gap(int at) {
        return text.substring(gapStart(at), gapEnd(at));
    }

    String slice(int start, int end) {
        return start == end ? "" : text.substring(gapEnd(start), gapStart(end));
    }
}
