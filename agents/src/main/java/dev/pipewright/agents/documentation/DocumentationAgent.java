package dev.pipewright.agents.documentation;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.proof.Reproduction;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Words;

/** Describes the node at fault in a commit of its own, and merges that into the work branch. */
public record DocumentationAgent(Forge forge, Counsel counsel) {
    /** Uses no model. */
    public DocumentationAgent(Forge forge) {
        this(forge, Counsel.NONE);
    }

    public ForgeEvent document(Task task, Investigation investigation) {
        GitRepository git = forge.git();
        Branches branches = new Branches(task.incident());
        String base = investigation.bench().base();
        Tree documented = pages(task, investigation);
        String commit = git.tip(branches.docs())
                .filter(tip -> git.commits().contains(tip, base)
                        && git.commits().tree(tip).changedPaths(documented).isEmpty())
                .orElseGet(() -> git.commits()
                        .commit(base, documented, "Document the pipeline around " + Words.oneLine(task.root())));
        git.setBranchIfOurs(branches.docs(), commit);
        // An open request keeps its commits until the next fix takes their place.
        if (!forge.requests().isOpen(task.incident())) {
            git.setBranchIfOurs(branches.work(), commit);
        }
        return new ForgeEvent.DocumentationMerged();
    }

    /** Pages reach people only beside a fix, so a fault that no replay shows is worth no tokens. */
    private Tree pages(Task task, Investigation investigation) {
        NodeDocs docs = new NodeDocs(investigation);
        Tree pages = docs.forRoot(task.root());
        return counsel.has(AgentRole.DOCUMENTATION)
                        && Reproduction.of(investigation).result() != Proof.Result.FAILED
                ? new Explanations(counsel, task, investigation).addTo(pages, docs.modelsAt(task.root()))
                : pages;
    }
}
