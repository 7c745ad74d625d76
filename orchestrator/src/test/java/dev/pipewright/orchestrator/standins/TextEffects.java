package dev.pipewright.orchestrator.standins;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.Link;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;

/** What a hosted forge would do on account of a text: by its rendered words, its links, and for some things its raw lines. */
public final class TextEffects {
    private static final Pattern RENDERED =
            Pattern.compile("(?<!\\w)@\\w[\\w/-]*|[#!&]\\d+|(?i:\\bGH-\\d+)|https?://\\S+");
    private static final Pattern RAW = Pattern.compile(
            "(?im)^/\\w+|\\b(?:clos|fix|resolv)\\w*:? +\\S*(?:#|GH-|issues/)\\d+|\\[skip ci]|(?<=[\\s\\S])<!--");

    private TextEffects() {}

    public static List<String> of(String markdown) {
        List<String> effects = new ArrayList<>();
        RAW.matcher(markdown.replace("\r", "")).results().forEach(found -> effects.add(found.group()));
        Parser.builder().build().parse(markdown).accept(new AbstractVisitor() {
            @Override
            public void visit(Text text) {
                RENDERED.matcher(text.getLiteral()).results().forEach(found -> effects.add(found.group()));
            }

            @Override
            public void visit(Link link) {
                effects.add(link.getDestination());
                visitChildren(link);
            }
        });
        return effects;
    }
}
