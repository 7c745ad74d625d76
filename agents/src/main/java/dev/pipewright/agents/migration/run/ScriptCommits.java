package dev.pipewright.agents.migration.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.agents.documentation.NodeDocs;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.testing.TestingAgent;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The commits that change a script and its page. Their messages hold names and changes, never a row's value. */
record ScriptCommits(Commits commits, Tree code) {
    String document(String parent, String node, String page) {
        return commits.commitFiles(parent, pageOf(node, page), "Document " + Words.oneLine(node));
    }

    String attempt(String parent, String node, String path, Validation.Attempt attempt) {
        return commits.commitFiles(
                parent,
                Map.of(path, encoded(path, attempt.text())),
                message(node, attempt.changes(), attempt.byModel()));
    }

    String fix(String parent, String node, String path, Validation.Fix fix) {
        Map<String, byte[]> files = new HashMap<>(pageOf(node, fix.page()));
        fix.files(code, path).forEach((file, text) -> files.put(file, encoded(file, text)));
        return commits.commitFiles(parent, files, message(node, fix.changes(), fix.byModel()));
    }

    /** An existing file keeps its encoding. */
    byte[] encoded(String path, String text) {
        return code.has(path) ? SourceText.decode(code.bytes(path)).encode(text) : text.getBytes(UTF_8);
    }

    /** The page's one file, with what people wrote around our part. None for an empty page. */
    Map<String, byte[]> pageOf(String node, String page) {
        if (page.isEmpty()) {
            return Map.of();
        }
        String path = NodeDocs.pathOf(node);
        Tree existing = code.has(path) ? Tree.empty().with(path, code.bytes(path)) : Tree.empty();
        return Map.of(path, NodeDocs.withPage(existing, node, page).bytes(path));
    }

    private static String message(String node, List<String> changes, boolean byModel) {
        List<String> lines = changes.stream()
                .map(change -> "- " + Words.oneLine(Disclosure.MASKED.apply(change)))
                .toList();
        // A '#' from the code could close an unrelated issue once the commit reaches a hosted forge.
        return ("Bring " + Words.oneLine(node) + " in line with the legacy output\n\n" + String.join("\n", lines))
                        .replaceAll("#(?=\\d)", "# ")
                + (byModel ? "\n\n" + TestingAgent.MODEL_TRAILER : "");
    }
}
