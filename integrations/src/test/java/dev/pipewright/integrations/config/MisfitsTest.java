package dev.pipewright.integrations.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.sqlkind.SqlPipeline;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A configuration beside the repository that it describes. */
class MisfitsTest {
    @TempDir
    Path folder;

    private GitRepository git;

    private void commit(String path, String text) {
        Tree.empty()
                .withText(path, text)
                .withText("models/größe.sql", "select id from orders")
                .withText("data/current/orders.csv", "id\n1\n")
                .writeTo(folder);
        NewRepository.commitAll(folder, "Add the pipeline");
        git = GitRepository.open(folder, null);
    }

    private void write(String path, String text) {
        Tree.empty().withText(path, text).writeTo(folder);
    }

    private Tree code() {
        return git.commits().tree(git.base());
    }

    private List<String> misfits() {
        return new Misfits(git, code()).ofFiles();
    }

    @AfterEach
    void close() {
        git.close();
    }

    @Test
    void aFolderOrRevisionThatDoesNotExistIsNamedWithItsLine() {
        commit(PipelineConfig.FILE, """
                kind: sql
                models: Models
                sources: current
                last_good:
                  ref: mian
                  sources: data/last-good
                mappings: exports
                expected: lagacy/out
                """);
        write("data/last_good/orders.csv", "id\n1\n");
        write("legacy/out/orders.csv", "id\n1\n");

        assertThat(misfits())
                .containsExactly(
                        "pipewright.yml:2: models names 'Models', which does not exist; did you mean 'models'?",
                        "pipewright.yml:3: sources names 'current', which does not exist; did you mean 'data/current'?",
                        "pipewright.yml:5: last_good.ref names 'mian', which this repository does not have; did you mean 'main'?",
                        "pipewright.yml:6: last_good.sources names 'data/last-good', which does not exist; did you mean 'data/last_good'?",
                        "pipewright.yml:8: expected names 'lagacy/out', which does not exist; did you mean 'legacy/out'?",
                        "pipewright.yml:7: mappings names 'exports', which does not exist");
    }

    @Test
    void dataMayLieOnlyInTheWorkTreeButModelsMayNot() {
        commit(PipelineConfig.FILE, "kind: sql\nsources: inbox\nmodels: drafts\n");
        write("inbox/orders.csv", "id\n1\n");
        write("drafts/a.sql", "select 1");

        assertThat(misfits())
                .containsExactly(
                        "pipewright.yml:3: models names the folder 'drafts', which has no file committed on main");
    }

    @Test
    void aNodeThatDoesNotExistIsNamedWithItsLine() {
        commit(PipelineConfig.FILE, """
                kind: sql
                sources: data/current
                checks:
                  grüße: [{test: not_empty}]
                  GRÖßE:
                    - {test: relationships, column: id, to: order, field: id}
                nodes:
                  ordres: {owner: sales}
                  nightly.export: {owner: platform}
                """);
        Graph graph = new SqlPipeline(ConfigFile.read(git), new Project(folder, true, folder, Map.of())).graph(code());

        assertThat(new Misfits(git, code()).ofNodes(graph))
                .extracting(misfit -> misfit.replaceFirst(" there is no model or source ('.*?').*did you mean", " $1"))
                .containsExactly(
                        "pipewright.yml:4: 'grüße' 'größe'?",
                        "pipewright.yml:6: 'order' 'orders'?",
                        "pipewright.yml:8: 'ordres' 'orders'?");
    }

    @Test
    void anEditThatIsNotCommittedIsPointedOutButOtherLineEndsAreNoEdit() {
        commit(PipelineConfig.FILE, "kind: dbt\n");
        write(PipelineConfig.FILE, "kind: dbt\r\n");
        assertThat(misfits()).isEmpty();

        write(PipelineConfig.FILE, "kind: dbt\nowner: sales\n");
        assertThat(misfits()).singleElement().asString().contains("the work tree's copy differs");
    }

    @Test
    void aMistakeThatIsMendedButNotCommittedSaysSo() {
        commit(PipelineConfig.FILE, "kind: dtb\n");
        write(PipelineConfig.FILE, "kind: dbt\n");

        assertThatThrownBy(() -> ConfigFile.read(git)).hasMessageContainingAll(":1: unknown kind", "committed on main");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            pipewright.yaml    | notes.txt       | rename pipewright.yaml to pipewright.yml
            notes.txt          | .Pipewright.yml | rename .Pipewright.yml to pipewright.yml
            etl/pipewright.yml | notes.txt       | move etl/pipewright.yml to the repository's root
            notes.txt          | pipewright.yml  | is not committed there
            pipeline.yml       | notes.txt       | run 'pipewright init'
            """)
    void aFileThatIsNotWhereItIsReadIsFound(String committed, String onDisk, String advice) {
        commit(committed, "kind: dbt\n");
        write(onDisk, "kind: dbt\n");

        assertThatThrownBy(() -> ConfigFile.read(git))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(advice);
    }
}
