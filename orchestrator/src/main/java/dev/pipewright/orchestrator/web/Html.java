package dev.pipewright.orchestrator.web;

import io.quarkus.qute.RawString;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.commonmark.Extension;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.Node;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.NodeRenderer;
import org.commonmark.renderer.html.HtmlRenderer;
import org.commonmark.renderer.html.HtmlWriter;

/** Renders our Markdown for the pages. Raw HTML in it stays text, and diffs get their colours. */
final class Html {
    private static final List<Extension> TABLES = List.of(TablesExtension.create());
    private static final Parser PARSER = Parser.builder().extensions(TABLES).build();
    private static final HtmlRenderer RENDERER = HtmlRenderer.builder()
            .extensions(TABLES)
            .escapeHtml(true)
            .sanitizeUrls(true)
            .nodeRendererFactory(context -> new CodeLines(context.getWriter()))
            .build();

    private Html() {}

    static RawString of(String markdown) {
        Node document = PARSER.parse(markdown);
        // The text sits under the page's own headings.
        document.accept(new AbstractVisitor() {
            @Override
            public void visit(Heading heading) {
                heading.setLevel(Math.min(6, Math.max(3, heading.getLevel() + 1)));
            }
        });
        return new RawString(RENDERER.render(document));
    }

    private record CodeLines(HtmlWriter html) implements NodeRenderer {
        @Override
        public Set<Class<? extends Node>> getNodeTypes() {
            return Set.of(FencedCodeBlock.class);
        }

        @Override
        public void render(Node node) {
            FencedCodeBlock block = (FencedCodeBlock) node;
            html.tag("pre", Map.of("tabindex", "0"));
            block.getLiteral().lines().forEach(line -> {
                html.tag("span", Map.of("class", "diff".equals(block.getInfo()) ? kindOf(line) : "line"));
                html.text(line + "\n");
                html.tag("/span");
            });
            html.tag("/pre");
        }

        private static String kindOf(String line) {
            if (line.matches("(\\+\\+\\+|---) (a/|b/|/dev/null).*|@@.*")) {
                return "line place";
            }
            return line.startsWith("+") ? "line added" : line.startsWith("-") ? "line removed" : "line";
        }
    }
}
