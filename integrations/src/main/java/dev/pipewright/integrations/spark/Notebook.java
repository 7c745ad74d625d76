package dev.pipewright.integrations.spark;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.spark.SqlText.Range;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a script or a notebook export of either language into one Python program, with everything on the line that it had. */
final class Notebook {
    private static final Pattern MAGIC =
            Pattern.compile("[ \\t]*(?:#|--) ?MAGIC\\b ?(?:[ \\t]*%(?:python|py)\\b[ \\t]*)?(.*)");
    private static final Pattern WIDGET =
            Pattern.compile("(?is)CREATE\\s+WIDGET\\s+\\w+\\s+`?(\\w+)`?\\s+DEFAULT\\s+(['\"])(.*?)\\2");
    private static final Pattern RUN = Pattern.compile("(?m)^[ \\t]*(?!#|--)(?:\"([^\"]+)\"|(\\S+))");
    private static final Pattern RUN_ARGUMENT = Pattern.compile("\\$(\\w+)\\s*=\\s*[\"']([^\"']*)");

    private Notebook() {}

    static String program(String path, String written) {
        String text = written.replaceAll("\\r\\n?", "\n");
        StringBuilder program = new StringBuilder();
        for (Cell cell : Cell.in(path, text)) {
            String source = cell.span().in(text);
            String[] lines = source.split("\n", -1);
            // A comment such as "# MAGIC NUMBERS" makes no magic cell.
            boolean magic =
                    Stream.of(lines).anyMatch(line -> MAGIC.matcher(line).matches() && line.matches(".*MAGIC\\s+%.*"));
            if (cell.language().matches("python|py")) {
                program.append(
                        !magic && Cell.isPython(path)
                                ? source
                                : Stream.of(lines)
                                        .map(MAGIC::matcher)
                                        .map(line -> line.matches() ? line.group(1) : "")
                                        .collect(Collectors.joining("\n")));
            } else {
                Arrays.fill(lines, "");
                // A Python comment beside a magic cell is no part of it.
                calls(
                        cell.language(),
                        Cell.isPython(path) ? cell.code().replaceAll("(?m)^#.*", "") : cell.code(),
                        lines);
                program.append(String.join("\n", lines));
            }
        }
        return program.toString();
    }

    private static void calls(String language, String code, String[] lines) {
        if (language.equals("sql")) {
            SqlText sql = new SqlText(code);
            for (Range statement : sql.statements()) {
                lines[sql.span(statement).line(code) - 1] +=
                        call(sql.span(statement).in(code)) + "; ";
            }
            return;
        }
        Matcher first = RUN.matcher(code);
        boolean found = first.find();
        int line = found ? new Span(first.start(), first.end()).line(code) - 1 : 0;
        if (language.equals("run") && found) {
            Map<String, String> arguments = new TreeMap<>();
            RUN_ARGUMENT
                    .matcher(code)
                    .results()
                    .forEach(argument -> arguments.put(argument.group(1), argument.group(2)));
            lines[line] = "pipewright.run(%s, %s)"
                    .formatted(Json.write(first.group(first.group(1) == null ? 2 : 1)), Json.write(arguments));
        } else if (language.matches("scala|r")) {
            lines[line] = "pipewright.refuse('a %" + language + " cell')";
        } else if (!language.startsWith("md")) {
            lines[line] = "pipewright.noted('A %" + language + " cell was not run.')()";
        }
    }

    /** A JSON string is a Python string too. */
    private static String call(String statement) {
        Matcher widget = WIDGET.matcher(statement);
        return widget.lookingAt()
                ? "pipewright.widgets.text(%s, %s)".formatted(Json.write(widget.group(1)), Json.write(widget.group(3)))
                : "_sqldf = pipewright.sql(" + Json.write(statement) + ")";
    }

    /** The file that {@code %run} means: beside the running one; a workspace's own path is matched by its end. */
    static Optional<String> find(Collection<String> files, String beside, String notebook) {
        List<String> places = new ArrayList<>();
        if (!notebook.startsWith("/")) {
            Deque<String> parts = new ArrayDeque<>();
            for (String part : (beside + "/../" + notebook).split("/", -1)) {
                if (part.equals("..")) {
                    parts.pollLast();
                } else if (!part.matches("\\.?")) {
                    parts.add(part);
                }
            }
            places.add(String.join("/", parts));
        }
        for (String end = "/" + notebook; end.contains("/"); ) {
            end = end.substring(end.indexOf('/') + 1);
            places.add(end);
        }
        List<String> names = places.stream()
                .flatMap(place -> Stream.of(place, place + ".py", place + ".sql"))
                .toList();
        return names.stream()
                .filter(files::contains)
                .findFirst()
                .or(() -> names.stream()
                        .flatMap(name -> files.stream().filter(file -> file.endsWith("/" + name)))
                        .findFirst());
    }
}
