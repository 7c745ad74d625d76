package dev.pipewright.agents.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.integrations.files.Tree;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ScriptFeedbackTest {
    private static Optional<Lesson> lesson(Tree code, String path, String before, String after) {
        return ScriptFeedback.lesson(code, "report", path, before, after, false, draft -> Optional.empty());
    }

    /** What the next validation would try on another script, once the lesson is merged. */
    private static List<String> taught(String path, String before, String after, String other) {
        Lesson lesson = lesson(Tree.empty(), path, before, after).orElseThrow();
        Tree merged = lesson.applyTo(Tree.empty());
        assertThat(lesson(merged, path, before, after)).isEmpty();
        return Catalogue.of(TeamKnowledge.read(merged))
                .suspects(new Script(path, other, Script.Engine.SPARK, Map.of(), List.of(), Map.of(), null))
                .stream()
                .filter(suspect -> lesson.path().contains(suspect.knownIssue()))
                .map(suspect -> suspect.changes().get(0).applyTo(other))
                .toList();
    }

    @Test
    void aFixOfSqlMendsTheSameFaultElsewhere() {
        assertThat(taught(
                        "a.sql",
                        "select soundex(name) as s from a",
                        "select metaphone(name) as s from a",
                        "select soundex(city) from b"))
                .containsExactly("select metaphone(city) from b");
    }

    @Test
    void soDoesOneOfTheSqlWithinPython() {
        String script = "# It's converted\nrows = spark.sql(\"\"\"select %s(%s) as s from a\"\"\")\n";

        assertThat(taught(
                        "a.py",
                        script.formatted("soundex", "name"),
                        script.formatted("metaphone", "name"),
                        script.formatted("soundex", "city")))
                .containsExactly(script.formatted("metaphone", "city"));
    }

    @Test
    void soDoesOneOfDataFrames() {
        String script = "# It's converted\nrows = a.withColumn(\"s\", F.%s(F.col(\"%s\")))\n";

        assertThat(taught(
                        "a.py",
                        script.formatted("initcap", "name"),
                        script.formatted("upper", "name"),
                        script.formatted("initcap", "city")))
                .containsExactly(script.formatted("upper", "city"));
    }

    @Test
    void aNewScriptTeachesNothing() {
        assertThat(lesson(Tree.empty(), "a.sql", "", "select 1")).isEmpty();
    }
}
