package dev.pipewright.agents.knownissues;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.scripts.ScriptTokens;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.text.Words;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** A line of a file. */
public record CodeSpan(String path, int line, String code) {
    private static final int MAX_SPANS = 8;

    static CodeSpan at(String path, String text, Span span) {
        int line = span.line(text);
        return new CodeSpan(
                path,
                line,
                Words.shorten(
                        text.lines().skip(line - 1L).findFirst().orElse("").strip(), 200));
    }

    /** Where these models name a column or a table. */
    static List<CodeSpan> naming(Investigation investigation, Collection<String> models, String name) {
        Tree code = investigation.bench().code();
        return models.stream()
                .flatMap(model -> investigation.current().graph().node(model).map(Node::path).stream())
                .filter(code::has)
                .flatMap(path -> {
                    String text = code.text(path);
                    return ScriptTokens.of(path, text).stream()
                            .filter(token -> token.value().equalsIgnoreCase(name)
                                    || (Cell.isPython(path)
                                            && token.value()
                                                    .toLowerCase(Locale.ROOT)
                                                    .endsWith("." + name.toLowerCase(Locale.ROOT))))
                            .map(token -> at(path, text, token.span()));
                })
                .distinct()
                .limit(MAX_SPANS)
                .toList();
    }
}
