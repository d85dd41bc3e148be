package org.locsip.container.restcomm.unsupported;

import javax.sip.Dialog;
import javax.sip.ServerTransaction;
import javax.sip.TransactionState;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;

/** What a transaction offers for calls and for tuning. */
public abstract class PartialTransaction implements ServerTransaction {
  private static final long serialVersionUID = 1L;

  @Override
  public @Nullable Dialog getDialog() {
    return null;
  }

  @Override
  public @Nullable Object getApplicationData() {
    return null;
  }

  @Override
  public void setApplicationData(Object data) {}

  @Override
  public void enableRetransmissionAlerts() {
    throw new UnsupportedOperationException();
  }

  @Override
  public TransactionState getState() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getRetransmitTimer() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setRetransmitTimer(int millis) {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getBranchId() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Request getRequest() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void terminate() {
    throw new UnsupportedOperationException();
  }
}
