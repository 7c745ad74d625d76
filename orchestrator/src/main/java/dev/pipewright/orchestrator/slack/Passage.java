package dev.pipewright.orchestrator.slack;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.commonmark.ext.gfm.tables.TableBlock;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.node.Code;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.ListBlock;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;

/**
 * One block of a request's or an issue's Markdown as bare text, so that Slack says what the forge says.
 *
 * @param heading the one directly above it; empty if there is none
 * @param rows a table's rows, header first; otherwise one text each
 */
record Passage(String heading, Kind kind, List<List<String>> rows) {
    private static final Parser PARSER =
            Parser.builder().extensions(List.of(TablesExtension.create())).build();

    enum Kind {
        PARAGRAPH,
        LIST,
        CODE,
        TABLE
    }

    static List<Passage> of(String markdown) {
        List<Passage> passages = new ArrayList<>();
        String heading = "";
        for (Node block : children(PARSER.parse(markdown)).toList()) {
            if (block instanceof Heading) {
                heading = text(block);
            } else {
                passages.add(of(heading, block));
                heading = "";
            }
        }
        return passages;
    }

    private static Passage of(String heading, Node block) {
        if (block instanceof TableBlock) {
            return new Passage(
                    heading,
                    Kind.TABLE,
                    children(block)
                            .flatMap(Passage::children)
                            .map(row -> children(row).map(Passage::text).toList())
                            .toList());
        }
        if (block instanceof ListBlock) {
            return new Passage(
                    heading,
                    Kind.LIST,
                    children(block).map(item -> List.of(text(item))).toList());
        }
        return block instanceof FencedCodeBlock code
                ? new Passage(heading, Kind.CODE, List.of(List.of(code.getLiteral())))
                : new Passage(heading, Kind.PARAGRAPH, List.of(List.of(text(block))));
    }

    /** Links keep their words and lose their address, and HTML is dropped. */
    private static String text(Node node) {
        if (node instanceof Text text) {
            return text.getLiteral();
        }
        if (node instanceof Code code) {
            return code.getLiteral();
        }
        return node.getFirstChild() == null
                ? " "
                : children(node).map(Passage::text).collect(joining());
    }

    private static Stream<Node> children(Node parent) {
        return Stream.iterate(parent.getFirstChild(), Objects::nonNull, Node::getNext);
    }

    List<String> lines() {
        return rows.stream().map(row -> String.join(" · ", row)).toList();
    }

    boolean isTheProof() {
        return kind == Kind.TABLE
                && rows.get(0).size() == 3
                && rows.get(0).get(0).equals("Proof");
    }

    /** The proof's conditions, each marked with how it went. */
    List<String> conditions(boolean withEvidence) {
        return rows.stream()
                .skip(1)
                .map(row ->
                        (row.get(1).equals("passed") ? "✓ " + row.get(0) : "○ " + row.get(0) + " (" + row.get(1) + ")")
                                + (withEvidence ? ": " + row.get(2) : ""))
                .toList();
    }
}
