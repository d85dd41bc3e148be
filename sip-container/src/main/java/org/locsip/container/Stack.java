package org.locsip.container;

import gov.nist.javax.sip.ListeningPointImpl;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import java.util.Properties;
import javax.sip.PeerUnavailableException;
import org.jspecify.annotations.Nullable;

/** JAIN-SIP, with transactions and no dialogs. */
final class Stack extends SipStackImpl {
  Stack() throws PeerUnavailableException {
    super(properties());
  }

  /** For each NOTIFY the stack would search every open transaction, and then make a dialog. */
  @Override
  public @Nullable SIPClientTransaction findSubscribeTransaction(
      SIPRequest notify, ListeningPointImpl point) {
    return null;
  }

  private static Properties properties() {
    Properties properties = new Properties();
    properties.setProperty("javax.sip.STACK_NAME", "locsip");
    properties.setProperty("javax.sip.AUTOMATIC_DIALOG_SUPPORT", "off");
    properties.setProperty("gov.nist.javax.sip.AUTOMATIC_DIALOG_ERROR_HANDLING", "false");
    properties.setProperty("gov.nist.javax.sip.REENTRANT_LISTENER", "true");
    properties.setProperty("gov.nist.javax.sip.RELEASE_REFERENCES_STRATEGY", "Aggressive");
    properties.setProperty("gov.nist.javax.sip.LINGER_TIMER", "0");
    properties.setProperty("gov.nist.javax.sip.STACK_LOGGER", StackLog.class.getName());
    properties.setProperty("gov.nist.javax.sip.SERVER_LOGGER", StackLog.class.getName());
    return properties;
  }
}
