package dev.pipewright.agents.documentation;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.text.Markdown;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** The pages under {@code docs/pipelines}. We own the text between two markers; what people write around it stays. */
public final class NodeDocs {
    private static final String FOLDER = "docs/pipelines/";
    private static final String BEGIN = "<!-- pipewright:begin: text outside these markers is yours and is kept -->";
    private static final String END = "<!-- pipewright:end -->";

    private final Investigation investigation;

    public NodeDocs(Investigation investigation) {
        this.investigation = investigation;
    }

    public static boolean isDoc(String path) {
        return path.startsWith(FOLDER) && path.endsWith(".md");
    }

    /** The code, with the pages that another tree has. */
    public static Tree withDocsOf(Tree documented, Tree code) {
        Tree result = code;
        for (String path :
                code.changedPaths(documented).stream().filter(NodeDocs::isDoc).toList()) {
            result = documented.has(path) ? result.with(path, documented.bytes(path)) : result.without(path);
        }
        return result;
    }

    /** The unpatched code with a page for the root, or for its readers if it is a source. */
    Tree forRoot(String root) {
        return write(
                investigation.bench().code(),
                investigation.current(),
                investigation.schemas(),
                modelsAt(root)::contains);
    }

    List<Node> modelsAt(String root) {
        Graph graph = investigation.current().graph();
        List<String> names =
                graph.node(root).filter(Node::isSource).isPresent() ? graph.readersOf(root) : List.of(root);
        return graph.nodes().stream()
                .filter(node -> !node.isSource() && names.contains(node.name()))
                .toList();
    }

    /** The tree with the pages of the patched models, and those written for this incident, describing the fixed code. */
    public Tree afterFix(Tree tree, Tree fixed) {
        Set<String> changed = investigation.bench().code().changedPaths(tree);
        Run run = investigation.bench().check(fixed, investigation.inputs().today());
        Schemas schemas = Schemas.of(run.graph(), fixed, node -> run.columns(node.name()));
        return write(
                tree,
                run,
                schemas,
                node -> changed.contains(pathOf(node)) || (node.path() != null && changed.contains(node.path())));
    }

    private Tree write(Tree tree, Run run, Schemas schemas, Predicate<Node> wanted) {
        Tree written = tree;
        for (Node node : run.graph().nodes().stream()
                .filter(node -> !node.isSource() && wanted.test(node))
                .toList()) {
            List<Column> columns = run.columns(node.name())
                    .or(() -> investigation
                            .baseline()
                            .flatMap(baseline -> baseline.run().columns(node.name())))
                    .orElse(List.of());
            written =
                    withPage(written, node.name(), NodePage.of(node, run.graph(), columns, schemas.query(node.name())));
        }
        return written;
    }

    /** The tree with this text between the markers of the node's page. */
    public static Tree withPage(Tree tree, String node, String page) {
        String path = pathOf(node);
        String existing = tree.has(path)
                ? tree.text(path)
                : new Markdown().heading(1, node).toString();
        return tree.withText(path, merge(existing, page));
    }

    static String merge(String existing, String generated) {
        String lineEnd = existing.contains("\r\n") ? "\r\n" : "\n";
        String ours = (BEGIN + "\n\n" + generated + "\n" + END).replace("\n", lineEnd);
        int end = existing.lastIndexOf(END);
        int begin = existing.lastIndexOf("<!-- pipewright:begin", end);
        if (begin < 0) {
            return existing + (existing.endsWith("\n") ? "" : lineEnd) + lineEnd + ours + lineEnd;
        }
        return existing.substring(0, begin) + ours + existing.substring(end + END.length());
    }

    static String pathOf(Node node) {
        return pathOf(node.name());
    }

    public static String pathOf(String node) {
        return FOLDER + node.replaceAll("[^\\p{L}\\p{N}_.-]|^\\.", "_") + ".md";
    }
}
