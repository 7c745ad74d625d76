package dev.pipewright.agents.knowledge;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The fenced blocks of a known issue that act without a model: {@code match}, {@code rewrite} and {@code convert}. */
public record Blocks(List<Block> all) {
    private static final Pattern FENCED =
            Pattern.compile("(?ms)^ {0,3}(`{3,}+|~{3,}+)\\h*(\\S*)[^\\n]*\\n(.*?)(^ {0,3}\\1[`~]*\\h*$|\\z)");
    private static final Set<String> KINDS = Set.of("match", "rewrite", "convert");

    /** {@code line} is that of its opening fence. */
    public record Block(String kind, String text, int line) {}

    public Blocks {
        all = List.copyOf(all);
    }

    static Blocks in(String body, int firstLine) {
        List<Block> blocks = new ArrayList<>();
        for (Matcher fenced = FENCED.matcher(body); fenced.find(); ) {
            if (acts(fenced.group(2))) {
                int line = firstLine
                        + (int) body.substring(0, fenced.start())
                                .chars()
                                .filter(c -> c == '\n')
                                .count();
                if (fenced.group(4).isEmpty()) {
                    throw new BrokenFileException(line, "this block is never closed");
                }
                blocks.add(new Block(
                        fenced.group(2).toLowerCase(Locale.ROOT),
                        fenced.group(3).strip(),
                        line));
            }
        }
        return new Blocks(blocks);
    }

    /** The file with other blocks where its first one was. What people wrote around them stays. */
    public static String replace(String file, String blocks) {
        StringBuilder edited = new StringBuilder();
        String next = blocks.strip();
        Matcher fenced = FENCED.matcher(file.replace("\r\n", "\n"));
        while (fenced.find()) {
            if (acts(fenced.group(2))) {
                fenced.appendReplacement(edited, Matcher.quoteReplacement(next));
                edited.setLength(edited.toString().stripTrailing().length());
                next = "";
            }
        }
        String text =
                fenced.appendTail(edited).toString().stripTrailing() + (next.isEmpty() ? "" : "\n\n" + next) + "\n";
        return file.contains("\r\n") ? text.replace("\n", "\r\n") : text;
    }

    private static boolean acts(String kind) {
        return KINDS.contains(kind.toLowerCase(Locale.ROOT));
    }

    Rewriter rewriter() {
        List<Block> paired =
                all.stream().filter(block -> !block.kind().equals("convert")).toList();
        List<RewritePattern> patterns = new ArrayList<>();
        for (int at = 0; at < paired.size(); at += 2) {
            Block match = paired.get(at);
            if (!match.kind().equals("match")
                    || at + 1 == paired.size()
                    || !paired.get(at + 1).kind().equals("rewrite")) {
                throw new BrokenFileException(match.line(), "each match block needs one rewrite block after it");
            }
            try {
                patterns.add(RewritePattern.of(match.text(), paired.get(at + 1).text()));
            } catch (BadInputException e) {
                throw new BrokenFileException(match.line(), String.valueOf(e.getMessage()));
            }
        }
        return new Rewriter(patterns);
    }

    List<String> conversions() {
        return all.stream()
                .filter(block -> block.kind().equals("convert"))
                .map(Blocks::conversion)
                .toList();
    }

    private static String conversion(Block block) {
        if (!isConversion(block.text())) {
            throw new BrokenFileException(
                    block.line(),
                    "a convert block holds one SQL expression over " + IssueEntry.VALUE
                            + ", with no query, Jinja, comment or other hole");
        }
        return block.text();
    }

    /** A conversion runs on our own copy of the data, so it may be an expression over the value and nothing more. */
    public static boolean isConversion(String text) {
        String plain = text.replace(IssueEntry.VALUE, "value");
        Lexed code = Lexed.of(plain);
        return text.contains(IssueEntry.VALUE)
                && !plain.matches("(?s).*(\\$\\{|\\{[{%#]).*")
                && code.isBalanced()
                && Tokens.of(plain).stream()
                        .noneMatch(token -> token.kind() == Token.Kind.COMMENT || token.is("select") || token.is(";"))
                && code.expressionEnd(0) == code.size()
                && IntStream.range(1, code.size()).noneMatch(at -> code.is(at, "from") && code.is(at - 1, "("));
    }
}
