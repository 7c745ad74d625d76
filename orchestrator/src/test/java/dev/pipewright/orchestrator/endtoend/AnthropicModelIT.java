package dev.pipewright.orchestrator.endtoend;

class AnthropicModelIT extends ModelContract {
    @Override
    String provider() {
        return "anthropic";
    }
}
