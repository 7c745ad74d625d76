package dev.pipewright.orchestrator.mcp;

import static dev.pipewright.orchestrator.mcp.Parameter.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.agents.inspection.CodeBrowser;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Words;
import java.util.List;

/** Applies what a caller sent to a tree in memory. Files keep their encoding and line ends. */
final class CallersPatch {
    private static final Parameter PATH =
            text("path", "From the repository's root.").required();

    static final List<Parameter> PARAMETERS = List.of(
            text("diff", "A unified diff against the default branch, as git diff prints it."),
            Parameter.objects(
                    "edits",
                    "Replacements, applied in order.",
                    PATH,
                    text("old", "Text that occurs exactly once in the file.").required(),
                    text("new", "What takes its place.").required()),
            Parameter.objects(
                    "files", "Whole files.", PATH, text("content", "The new text. Leave it out to delete the file.")));

    private static final int MAX_CHARACTERS = 1_000_000;

    private Tree tree;

    private CallersPatch(Tree base) {
        tree = base.asUntrusted();
    }

    static Tree apply(Tree base, JsonNode arguments) {
        if (arguments.toString().length() > MAX_CHARACTERS) {
            throw new BadInputException("A patch may have at most " + Words.count(MAX_CHARACTERS, "character"));
        }
        CallersPatch patch = new CallersPatch(base);
        String diff = arguments.path("diff").asText("");
        if (!diff.isBlank()) {
            UnifiedDiff.parse(diff).forEach(patch::applyDiff);
        }
        arguments
                .path("files")
                .forEach(file -> patch.applyFile(checked(file.path("path").asText()), file.path("content")));
        arguments
                .path("edits")
                .forEach(edit -> patch.applyEdit(
                        checked(edit.path("path").asText()),
                        edit.path("old").asText(),
                        edit.path("new").asText()));
        if (base.changedPaths(patch.tree).isEmpty()) {
            throw new BadInputException(
                    "The patch changes nothing on the default branch; give 'diff', 'edits' or 'files'");
        }
        return patch.tree;
    }

    private void applyDiff(UnifiedDiff diff) {
        String from = diff.from() == null ? null : checked(diff.from());
        String to = diff.to() == null ? null : checked(diff.to());
        if (to != null && !to.equals(from) && tree.has(to)) {
            throw new BadInputException("The diff creates " + to + ", which exists already");
        }
        String before = from == null ? "" : read(from);
        String after = diff.applyTo(before, lineEnd(before));
        if (from != null && !from.equals(to)) {
            tree = (to == null ? tree : tree.with(to, tree.bytes(from))).without(from);
        }
        if (to != null) {
            write(to, after);
        }
    }

    private void applyFile(String path, JsonNode content) {
        if (content.isTextual()) {
            String text = content.asText().replaceFirst("^\uFEFF", "");
            write(path, tree.has(path) ? withLineEndsOf(read(path), text) : text);
        } else {
            read(path);
            tree = tree.without(path);
        }
    }

    private void applyEdit(String path, String old, String replacement) {
        String text = read(path);
        String wanted = text.contains(old) ? old : withLineEndsOf(text, old);
        int start = text.indexOf(wanted);
        if (wanted.isEmpty() || start < 0 || start != text.lastIndexOf(wanted)) {
            throw new BadInputException("The old text of an edit must occur exactly once in %s, and it %s"
                    .formatted(
                            path,
                            start < 0
                                    ? "is not there; read_file shows what is"
                                    : "occurs more often; give more of it"));
        }
        write(
                path,
                text.substring(0, start) + withLineEndsOf(text, replacement) + text.substring(start + wanted.length()));
    }

    private String read(String path) {
        if (!tree.has(path)) {
            throw new BadInputException("The default branch has no file " + path);
        }
        return tree.text(path);
    }

    private void write(String path, String text) {
        if (tree.paths().stream().anyMatch(other -> other.startsWith(path + "/") || path.startsWith(other + "/"))) {
            throw new BadInputException(path + " would make one name both a file and a folder");
        }
        if (tree.has(path)
                && !SourceText.decode(tree.bytes(path)).charset().newEncoder().canEncode(text)) {
            throw new BadInputException("The patch has characters that the encoding of " + path + " cannot hold");
        }
        tree = tree.withText(path, text);
    }

    private static String checked(String given) {
        String path = given.replaceFirst("^(\\./)+", "");
        String shown = Words.shorten(Words.oneLine(given), 200);
        if (path.matches("(?is)(.*/)?(|\\.|\\.\\.|\\.git)(/.*)?|.*[\\\\\\p{Cc}].*|[a-z]:.*")) {
            throw new BadInputException(
                    "'" + shown + "' is no path inside the repository; write it from the root, with forward slashes");
        }
        // Whether an edit fits would tell what such a file holds.
        if (!CodeBrowser.isReadable(path)) {
            throw new BadInputException("A fix may change only code, and " + shown + " may hold data or credentials");
        }
        return path;
    }

    private static String lineEnd(String text) {
        return text.contains("\r\n") ? "\r\n" : "\n";
    }

    private static String withLineEndsOf(String file, String text) {
        return text.replaceAll("\r?\n", lineEnd(file));
    }
}
