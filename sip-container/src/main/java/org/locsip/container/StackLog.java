package org.locsip.container;

import gov.nist.core.ServerLogger;
import gov.nist.core.StackLogger;
import gov.nist.javax.sip.message.SIPMessage;
import java.util.Arrays;
import java.util.Properties;
import javax.sip.SipStack;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The stack's log. Its texts quote whole messages, bodies included, so only the kind and place of
 * an exception are kept. The stack makes this class by name.
 */
public final class StackLog implements StackLogger, ServerLogger {
  private static final Logger LOG = LoggerFactory.getLogger(StackLog.class);

  @Override
  public void logException(Throwable failure) {
    LOG.warn(
        "{} in the SIP stack at {}",
        failure.getClass().getName(),
        Arrays.stream(failure.getStackTrace()).limit(4).toList());
  }

  @Override
  public void logException(Exception failure) {
    logException((Throwable) failure);
  }

  @Override
  public void logError(String text, Exception failure) {
    logException(failure);
  }

  @Override
  public void logError(String text) {}

  @Override
  public boolean isLoggingEnabled() {
    return false;
  }

  @Override
  public boolean isLoggingEnabled(int level) {
    return level <= StackLogger.TRACE_ERROR;
  }

  @Override
  public String getLoggerName() {
    return LOG.getName();
  }

  @Override
  public int getLineCount() {
    return 0;
  }

  @Override
  public void logStackTrace() {}

  @Override
  public void logStackTrace(int level) {}

  @Override
  public void logDebug(String text) {}

  @Override
  public void logDebug(String text, Exception failure) {}

  @Override
  public void logTrace(String text) {}

  @Override
  public void logFatalError(String text) {}

  @Override
  public void logWarning(String text) {}

  @Override
  public void logInfo(String text) {}

  @Override
  public void logMessage(SIPMessage message, String from, String to, boolean sent, long time) {}

  @Override
  public void logMessage(SIPMessage message, String from, String to, String status, boolean sent) {}

  @Override
  public void logMessage(
      SIPMessage message, String from, String to, String status, boolean sent, long time) {}

  @Override
  public void disableLogging() {}

  @Override
  public void enableLogging() {}

  @Override
  public void closeLogFile() {}

  @Override
  public void setBuildTimeStamp(String timestamp) {}

  @Override
  public void setStackProperties(Properties properties) {}

  @Override
  public void setSipStack(SipStack stack) {}
}
