package dev.pipewright.agents.documentation;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Briefing;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prose;
import dev.pipewright.agents.reasoning.ReadingTools;
import dev.pipewright.agents.reasoning.Request;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.text.Markdown;
import java.util.List;

/** Has a model explain a node's business logic. The text stands until the node's code changes, so it is paid for once. */
record Explanations(Counsel counsel, Task task, Investigation investigation) {
    private static final int MAX_NODES = 3;
    private static final String BEGIN = "<!-- pipewright:explanation of ";
    private static final String END = "<!-- pipewright:explained -->";

    /** The pages of these nodes must exist. A page is left as it is when the model has nothing to say. */
    Tree addTo(Tree documented, List<Node> nodes) {
        Tree explained = documented;
        for (Node node : nodes.stream()
                .filter(node -> node.path() != null && documented.has(node.path()))
                .limit(MAX_NODES)
                .toList()) {
            String path = NodeDocs.pathOf(node);
            String stamp = BEGIN
                    + Digest.of(documented.text(requireNonNull(node.path()))).substring(0, 12) + " -->";
            if (!documented.text(path).contains(stamp)) {
                if (!(ask(node) instanceof Ending.Done done)) {
                    break;
                }
                explained = explained.withText(
                        path, replace(documented.text(path), stamp + "\n\n" + section(done) + "\n" + END));
            }
        }
        return explained;
    }

    private Ending ask(Node node) {
        Inspector inspector = Inspector.of(investigation);
        Briefing briefing = new Briefing(investigation.bench().code())
                .about(inspector, List.of(node))
                .with("Your task", "Explain " + node.name() + ".");
        return counsel.ask(Request.about(
                task,
                AgentRole.DOCUMENTATION,
                briefing,
                ReadingTools.named(AgentRole.DOCUMENTATION.tools(), () -> inspector),
                null));
    }

    private static String section(Ending.Done done) {
        Markdown section = new Markdown().heading(2, "Business logic");
        Prose.paragraphs(done.text(), 2_000).forEach(section::paragraph);
        return section.paragraph("Written by the language model " + done.model() + ", and not checked by any replay.")
                .toString();
    }

    private static String replace(String page, String block) {
        String lineEnd = page.contains("\r\n") ? "\r\n" : "\n";
        String ours = block.replace("\n", lineEnd);
        int end = page.lastIndexOf(END);
        int begin = page.lastIndexOf(BEGIN, end);
        return begin < 0
                ? page + (page.endsWith("\n") ? "" : lineEnd) + lineEnd + ours + lineEnd
                : page.substring(0, begin) + ours + page.substring(end + END.length());
    }
}
