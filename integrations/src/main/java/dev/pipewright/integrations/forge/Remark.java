package dev.pipewright.integrations.forge;

/**
 * Something that an account said on an issue or a request.
 *
 * @param id unique within that issue or request
 * @param commit what a review was of; empty for a comment
 */
public record Remark(String id, String author, Kind kind, String commit, String text) {
    public enum Kind {
        COMMENT,
        APPROVAL,
        CHANGES_REQUESTED,
        /** It takes back the author's earlier review. */
        RETRACTION
    }

    public static Remark comment(String id, String author, String text) {
        return new Remark(id, author, Kind.COMMENT, "", text);
    }
}
