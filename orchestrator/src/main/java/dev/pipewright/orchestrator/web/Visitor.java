package dev.pipewright.orchestrator.web;

/** Who is signed in, and a value that our own forms carry and another site's cannot know. */
public record Visitor(String name, Role role, String formToken) {
    public boolean maySend() {
        return role.includes(Role.SENDER);
    }

    public boolean mayApprove() {
        return role.includes(Role.APPROVER);
    }
}
