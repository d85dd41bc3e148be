package org.locsip.cli.charging;

import org.locsip.admin.ResendCharging;
import org.locsip.cli.config.AdminCommand;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Hands refused charging records back to the server. */
@Command(
    name = "charging",
    description = "Send refused charging records again.",
    footer = {"", "Examples:", "  locsip charging resend", "  locsip charging resend --credit"})
public final class ChargingCommand extends AdminCommand {

  public ChargingCommand() {
    super("charging records");
  }

  @Command(
      description = {
        "Send this node's refused offline records again, now or at the server's next start.",
        "Those that are refused once more are kept as before."
      })
  void resend(
      @Option(
              names = "--credit",
              description = "The refused debits and refunds of online charging instead.")
          boolean credit)
      throws InterruptedException {
    print(new ResendCharging(credit));
  }
}
