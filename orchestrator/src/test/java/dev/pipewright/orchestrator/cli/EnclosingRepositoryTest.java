package dev.pipewright.orchestrator.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EnclosingRepositoryTest {
    @Test
    void aSubfolderMeansTheNearestRootAndAnyOtherFolderItself(@TempDir Path outer) throws IOException {
        Path project = Files.createDirectories(outer.resolve("team/data/dbt"));
        assertThat(EnclosingRepository.of(project)).isEqualTo(project);

        Files.createDirectory(outer.resolve(".git"));
        Files.writeString(outer.resolve("team/.git"), "gitdir: elsewhere");
        assertThat(EnclosingRepository.of(project)).isEqualTo(outer.resolve("team"));

        Files.writeString(project.resolve("HEAD"), "ref: refs/heads/main");
        assertThat(EnclosingRepository.of(project)).isEqualTo(project);
    }
}
