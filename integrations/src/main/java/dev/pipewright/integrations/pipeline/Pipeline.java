package dev.pipewright.integrations.pipeline;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import dev.pipewright.integrations.sql.InputRewrite;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One kind of pipeline, bound to a project. It writes only below its scratch folder and may serve two threads. */
public interface Pipeline extends AutoCloseable {
    /** The graph of this code, as far as it can be told even when the code is broken. */
    Graph graph(Tree code);

    /** The tables that a model leaves, the main one first. */
    default List<String> writes(Tree code, Node node) {
        return List.of(node.table());
    }

    /** The tables that a model reads, which are its nodes unless a script's tables have names of their own. */
    default List<String> tablesRead(Tree code, Node node) {
        return node.reads();
    }

    /** A fault in the code or the data is part of the result; only a failure of our tools is thrown. */
    Run replay(Replay replay);

    /** Why code that {@link Tree#isUntrusted()} cannot run here and how to mend that; empty when it can. Cheap. */
    default Optional<String> whyUntrustedCannotRun() {
        return Optional.of("This kind of pipeline has no sandbox for code that a model wrote.");
    }

    Dialect dialect(Tree code);

    /** Whether {@link Inputs.Given} can be replayed; a remote warehouse has only the inputs that it has. */
    boolean acceptsGivenInputs(Tree code);

    /** Whether this file is logic that a fix may edit: a model or a macro, never a check, setting or data. */
    boolean isLogic(Tree code, String path);

    /** Why these changes are not allowed in a fix, a sentence each: they touch a check, contract, setting or data. */
    List<String> objections(Tree before, Tree after);

    /** One to three texts of a model that may give its old outputs on changed inputs, the smallest first. */
    default List<String> adapt(Tree code, String path, Catalog before, Catalog after, List<InputChange> changes) {
        return InputRewrite.candidates(code.text(path), before, after, changes, dialect(code));
    }

    /** The other files that run as a part of a model's file, and may read its inputs for it. */
    default List<String> partsOf(Tree code, String path) {
        return List.of();
    }

    /** The code with a model that has no file of its own reading a changed input as it was, where that can be done. */
    default Tree adaptDeclared(Tree code, Node model, Catalog before, Catalog after, InputChange change) {
        return code;
    }

    /** The code with a source's declaration pointed at another table; empty where models name the table themselves. */
    Optional<Tree> redirectSource(Tree code, String source, String table);

    /** The code with what it declares about a source's column, such as tests, moved to the column's new name. */
    default Tree followRename(Tree code, String source, String column, String newName) {
        return code;
    }

    /** As {@link #followRename}, for all of a source's renamed columns at once, since two may have changed places. */
    default Tree followRenames(Tree code, String source, Map<String, String> newNames) {
        Tree followed = code;
        for (Map.Entry<String, String> column : newNames.entrySet()) {
            followed = followRename(followed, source, column.getKey(), column.getValue());
        }
        return followed;
    }

    @Override
    void close();
}
