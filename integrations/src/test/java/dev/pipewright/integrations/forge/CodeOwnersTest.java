package dev.pipewright.integrations.forge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Tree;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodeOwnersTest {
    private static final String ON_GITHUB = """
            # Everything else
            *                 @all
            *.sql             @sql someone@example.com # not @nobody
            /models/marts/    @data/finance
            docs/*            @writers
            **/vendor
            my\\ folder/      @spaces
            """;
    private static final String ON_GITLAB = """
            * @all
            [Models][2] @modellers
            models/
            !models/old.sql
            ^[Finance]
            marts/*.sql @finance
            """;

    private static String owners(Tree files, CodeOwners.Dialect dialect, String path) {
        return String.join(" ", CodeOwners.in(files, dialect).of(Set.of(path)));
    }

    @ParameterizedTest
    @CsvSource({
        "a.py, all",
        "models/a.sql, sql",
        "models/marts/deep/a.sql, data/finance",
        "x/models/marts/a.py, all",
        "docs/a.md, writers",
        "docs/deep/a.md, all",
        "a/vendor/b.sql, ''",
        "my folder/a, spaces"
    })
    void onGitHubTheLastMatchWins(String path, String expected) {
        Tree files = Tree.empty().withText(".github/CODEOWNERS", ON_GITHUB).withText("CODEOWNERS", "* @ignored");

        assertThat(owners(files, CodeOwners.Dialect.GITHUB, path)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"a.py, all", "models/marts/a.sql, all modellers finance", "models/old.sql, all"})
    void onGitLabEachSectionHasItsSay(String path, String expected) {
        Tree files = Tree.empty().withText(".gitlab/CODEOWNERS", "\uFEFF" + ON_GITLAB.replace("\n", "\r\n"));

        assertThat(owners(files, CodeOwners.Dialect.GITLAB, path)).isEqualTo(expected);
    }
}
