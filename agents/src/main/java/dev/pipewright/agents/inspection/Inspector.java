package dev.pipewright.agents.inspection;

import dev.pipewright.agents.investigation.Baseline;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.text.Disclosure;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Answers questions about one replay, in compact Markdown, for a model or an MCP client. It changes nothing, and every
 * answer has passed the project's disclosure. A question that cannot be answered is a {@link BadInputException}.
 */
public final class Inspector {
    private final Disclosure disclosure;
    private final NodeFacts nodes;
    private final ScratchQuery queries;
    private final CodeBrowser files;

    /** {@code run} is of the bench's own code. */
    public Inspector(Bench bench, Run run, @Nullable Run lastGood) {
        this(
                bench.config().onCall().rowValues(),
                new NodeFacts(bench, run, lastGood),
                new ScratchQuery(
                        bench.scratch(), run, lastGood, bench.config().onCall().rowValues()),
                new CodeBrowser(bench.commits(), bench.base(), bench.code()));
    }

    private Inspector(Disclosure disclosure, NodeFacts nodes, ScratchQuery queries, CodeBrowser files) {
        this.disclosure = disclosure;
        this.nodes = nodes;
        this.queries = queries;
        this.files = files;
    }

    public static Inspector of(Investigation investigation) {
        return new Inspector(
                investigation.bench(),
                investigation.current(),
                investigation.baseline().map(Baseline::run).orElse(null));
    }

    /** The same replay, with files read and searched in a draft. */
    public Inspector reading(Tree draft) {
        return new Inspector(disclosure, nodes, queries, new CodeBrowser(files.commits(), files.base(), draft));
    }

    /** The nodes whose name holds this text, in the order in which they run. */
    public String tables(String containing) {
        return answer(() -> nodes.list(containing));
    }

    public String schema(String node) {
        return answer(() -> nodes.schema(node));
    }

    public String lineage(String node) {
        return answer(() -> nodes.lineage(node));
    }

    /** With an empty column, of the whole node. */
    public String impact(String node, String column) {
        return answer(() -> nodes.impact(node, column));
    }

    public String profile(String node) {
        return answer(() -> nodes.profile(node));
    }

    /** One SELECT on the replay's tables; the last good run's are called {@code <node>__last_good}. */
    public String query(String sql) {
        return answer(() -> queries.run(sql));
    }

    public String read(String path) {
        return answer(() -> files.read(path));
    }

    public String search(String text) {
        return answer(() -> files.search(text));
    }

    /** With an empty path, of all code. */
    public String history(String path) {
        return answer(() -> files.history(path));
    }

    private String answer(Supplier<String> question) {
        try {
            return disclosure.apply(question.get());
        } catch (BadInputException e) {
            throw new BadInputException(disclosure.apply(String.valueOf(e.getMessage())), e);
        }
    }
}
