# Paste this at https://api.slack.com/apps under "Create New App", "From a manifest". See docs/slack.md.
display_information:
  name: Pipewright
  description: On call for data pipelines. Offers a proven fix, or says who has to act.
features:
  bot_user:
    display_name: Pipewright
    always_online: false
oauth_config:
  scopes:
    bot:
      - chat:write
      # To find a message again when the answer to posting it was lost.
      - channels:read
      - channels:history
      - groups:read
      - groups:history
      # For doctor, which looks up the approvers.
      - users:read
settings:
  interactivity:
    is_enabled: true
    # For HTTP callbacks, turn Socket Mode off and give your address:
    # request_url: https://pipewright.example.com/api/webhooks/slack
  socket_mode_enabled: true
  org_deploy_enabled: false
  token_rotation_enabled: false
