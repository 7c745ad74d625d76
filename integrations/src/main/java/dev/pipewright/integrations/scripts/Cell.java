package dev.pipewright.integrations.scripts;

import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A cell of a notebook export. A file that is no notebook is one cell.
 *
 * @param span from the line that opens it to the next cell
 * @param language {@code python}, {@code sql}, or another magic such as {@code md} or {@code run}
 * @param code as long as the span, with the export's own marks blanked out
 */
public record Cell(Span span, String language, String code) {
    private static final Pattern BORDER = Pattern.compile("(?m)^[ \\t]*(?:#|--) ?COMMAND -{5,}[ \\t]*$");
    private static final Pattern MAGIC = Pattern.compile("(?m)^[ \\t]*(?:#|--) ?MAGIC\\b");
    private static final Pattern LANGUAGE = Pattern.compile("(?m)^[ \\t]*(?:#|--) ?MAGIC\\s+%([\\w-]+)");
    private static final Pattern TITLE = Pattern.compile("(?m)^[ \\t]*(?:#|--) ?DBTITLE \\d,(.*)$");
    private static final Pattern HEADER = Pattern.compile("(?:#|--) Databricks notebook source");

    public static List<Cell> in(String path, String text) {
        List<Cell> cells = new ArrayList<>();
        int start = 0;
        for (Matcher border = BORDER.matcher(text); border.find(); start = border.start()) {
            cells.add(of(path, text, new Span(start, border.start())));
        }
        cells.add(of(path, text, new Span(start, text.length())));
        return cells;
    }

    public static boolean isPython(String path) {
        return path.toLowerCase(Locale.ROOT).endsWith(".py");
    }

    Optional<String> title(String text) {
        return TITLE.matcher(span.in(text))
                .results()
                .map(title -> title.group(1).strip())
                .filter(title -> !title.isEmpty())
                .findFirst();
    }

    private static Cell of(String path, String text, Span span) {
        String code = span.in(text);
        Matcher magic = LANGUAGE.matcher(code);
        String language = magic.find() ? magic.group(1).toLowerCase(Locale.ROOT) : isPython(path) ? "python" : "sql";
        for (Pattern mark : List.of(BORDER, HEADER, TITLE, LANGUAGE, MAGIC)) {
            code = mark.matcher(code).replaceAll(found -> found.group().replaceAll("[^\\r\\n]", " "));
        }
        return new Cell(span, language, code);
    }
}
