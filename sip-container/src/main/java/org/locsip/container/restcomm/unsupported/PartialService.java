package org.locsip.container.restcomm.unsupported;

import org.mobicents.ha.javax.sip.ReplicationStrategy;
import org.mobicents.servlet.sip.SipConnector;
import org.mobicents.servlet.sip.core.SipService;
import org.mobicents.servlet.sip.core.message.OutboundProxy;

/** Proxying, DNS, timers and replication. */
public abstract class PartialService implements SipService {

  @Override
  public SipConnector[] findSipConnectors() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getCanceledTimerTasksPurgePeriod() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getDnsTimeout() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getJvmRoute() {
    throw new UnsupportedOperationException();
  }

  @Override
  public OutboundProxy getOutboundProxy() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getProxyTimerServiceImplementationType() {
    throw new UnsupportedOperationException();
  }

  @Override
  public ReplicationStrategy getReplicationStrategy() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getSasTimerServiceImplementationType() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isDialogPendingRequestChecking() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setMobicentsSipServletMessageFactoryClassName(String value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void stopGracefully(long value) {
    throw new UnsupportedOperationException();
  }
}
