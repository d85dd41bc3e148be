package org.locsip.enablers.diameter;

import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jdiameter.api.Configuration;
import org.jdiameter.api.OverloadException;
import org.jdiameter.api.app.StateEvent;
import org.jdiameter.client.api.fsm.IContext;
import org.jdiameter.client.impl.fsm.FsmState;
import org.jdiameter.client.impl.fsm.PeerFSMImpl;
import org.jdiameter.common.api.concurrent.IConcurrentFactory;
import org.jdiameter.common.api.statistic.IStatisticManager;

/**
 * jDiameter's peer state machine, changed to always reconnect. The original stays down for ever
 * after Disconnect-Peer, which every peer sends at a clean restart.
 */
final class ReconnectingPeerFsm extends PeerFSMImpl {
  private final Consumer<Boolean> onOpen;
  private volatile boolean halted;

  ReconnectingPeerFsm(
      IContext context,
      IConcurrentFactory threads,
      Configuration config,
      IStatisticManager statistics,
      Consumer<Boolean> onOpen) {
    super(context, threads, config, statistics);
    this.onOpen = onOpen;
    // An event that came before the thread runs would start a second, and the two would race.
    while (numberOfThreadsRunning.get() == 0) {
      LockSupport.parkNanos(100_000);
    }
  }

  void halt() {
    halted = true;
    mustRun = false;
  }

  @Override
  public boolean handleEvent(StateEvent event) throws OverloadException {
    return !halted && super.handleEvent(event);
  }

  @Override
  protected void switchToNextState(FsmState next) {
    if (next == FsmState.DOWN) {
      timer = System.currentTimeMillis() + REC_TIMEOUT;
    }
    super.switchToNextState(next == FsmState.DOWN ? FsmState.REOPEN : next);
    if (next != FsmState.INITIAL && next != FsmState.STOPPING) {
      onOpen.accept(next == FsmState.OKAY);
    }
  }
}
