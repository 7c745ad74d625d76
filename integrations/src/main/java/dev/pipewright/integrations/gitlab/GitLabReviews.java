package dev.pipewright.integrations.gitlab;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.forge.Remark;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Reads reviews from a merge request's notes. GitLab does not say which commit a review was of, so it is taken to be
 * the request's version at that moment.
 *
 * @param versions one for each push
 * @param approvers whose approvals still stand
 */
record GitLabReviews(List<JsonNode> notes, List<JsonNode> versions, Set<String> approvers) {
    List<Remark> remarks() {
        List<Remark> remarks = new ArrayList<>();
        for (JsonNode note : notes) {
            Remark said = GitLabItems.comment(note);
            if (!note.path("system").asBoolean()) {
                remarks.add(said);
            } else if (said.text().equals("approved this merge request") && approvers.contains(said.author())) {
                remarks.add(review(note, Remark.Kind.APPROVAL, ""));
            } else if (said.text().endsWith("approved this merge request")) {
                remarks.add(review(note, Remark.Kind.RETRACTION, ""));
            } else if (said.text().equals("requested changes")) {
                remarks.add(review(note, Remark.Kind.CHANGES_REQUESTED, commentsWith(note)));
            }
        }
        return remarks;
    }

    private Remark review(JsonNode note, Remark.Kind kind, String text) {
        Remark said = GitLabItems.comment(note);
        return new Remark(said.id(), said.author(), kind, commitAt(note), text);
    }

    /** What the reviewer wrote about the same commit. */
    private String commentsWith(JsonNode review) {
        return notes.stream()
                .filter(note -> !note.path("system").asBoolean()
                        && note.at("/author/username").equals(review.at("/author/username"))
                        && !note.path("body").asText().startsWith("<!--")
                        && commitAt(note).equals(commitAt(review)))
                .map(note -> note.path("body").asText())
                .collect(joining("\n"));
    }

    private String commitAt(JsonNode note) {
        return GitLabItems.last(
                        versions.stream().filter(version -> timeOf(version).isBefore(timeOf(note))))
                .map(version -> version.path("head_commit_sha").asText())
                .orElse("");
    }

    private static Instant timeOf(JsonNode made) {
        return OffsetDateTime.parse(made.path("created_at").asText()).toInstant();
    }
}
