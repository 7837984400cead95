<?xml version="1.0"?>
<opsa-mef>
  <define-initiating-event name="Trip" event-tree="Transient">
    <frequency><float value="1.5"/></frequency>
  </define-initiating-event>
  <define-event-tree name="Transient">
    <define-functional-event name="Feed"/>
    <define-functional-event name="Bleed"/>
    <define-sequence name="Fed"/>
    <define-sequence name="Bled"/>
    <define-sequence name="DryOut"/>
    <initial-state>
      <fork functional-event="Feed">
        <path state="works">
          <collect-formula><not><gate name="NoFeed"/></not></collect-formula>
          <sequence name="Fed"/>
        </path>
        <path state="fails">
          <collect-formula><gate name="NoFeed"/></collect-formula>
          <fork functional-event="Bleed">
            <path state="works">
              <collect-formula><not><gate name="NoBleed"/></not></collect-formula>
              <sequence name="Bled"/>
            </path>
            <path state="fails">
              <collect-formula><gate name="NoBleed"/></collect-formula>
              <sequence name="DryOut"/>
            </path>
          </fork>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>

  <define-initiating-event name="GridLoss" event-tree="NoGrid">
    <frequency>
      <lognormal-deviate><float value="0.05"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </frequency>
  </define-initiating-event>
  <define-event-tree name="NoGrid">
    <define-functional-event name="Diesels"/>
    <define-functional-event name="Feed"/>
    <define-sequence name="Held"/>
    <define-sequence name="Unfed"/>
    <define-sequence name="Blackout"/>
    <initial-state>
      <fork functional-event="Diesels">
        <path state="works">
          <collect-formula><not><gate name="NoDiesel"/></not></collect-formula>
          <fork functional-event="Feed">
            <path state="works">
              <collect-formula><not><gate name="NoFeed"/></not></collect-formula>
              <sequence name="Held"/>
            </path>
            <path state="fails">
              <collect-formula><gate name="NoFeed"/></collect-formula>
              <sequence name="Unfed"/>
            </path>
          </fork>
        </path>
        <path state="fails">
          <collect-formula><gate name="NoDiesel"/></collect-formula>
          <sequence name="Blackout"/>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>

  <define-consequence name="HighPressure">
    <initiating-event name="Trip"/><sequence name="DryOut"/>
    <initiating-event name="GridLoss"/><sequence name="Unfed"/>
  </define-consequence>
  <define-consequence name="NoPower">
    <initiating-event name="GridLoss"/><sequence name="Blackout"/>
  </define-consequence>
  <define-consequence-group name="CoreDamage">
    <consequence name="HighPressure"/><consequence name="NoPower"/>
  </define-consequence-group>

  <define-fault-tree name="Systems">
    <define-gate name="NoFeed">
      <or><gate name="BothPumps"/><basic-event name="tank"/><basic-event name="battery"/></or>
    </define-gate>
    <define-gate name="BothPumps">
      <and><basic-event name="pump-A"/><basic-event name="pump-B"/></and>
    </define-gate>
    <define-gate name="NoBleed">
      <or><basic-event name="operator"/><basic-event name="battery"/></or>
    </define-gate>
    <define-gate name="NoDiesel">
      <or><gate name="BothDiesels"/><basic-event name="fuel"/><basic-event name="battery"/></or>
    </define-gate>
    <define-gate name="BothDiesels">
      <and><basic-event name="diesel-A"/><basic-event name="diesel-B"/></and>
    </define-gate>
  </define-fault-tree>

  <model-data>
    <define-parameter name="diesel">
      <lognormal-deviate><float value="0.02"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </define-parameter>
    <define-basic-event name="diesel-A">
      <label>diesel A fails to start</label><parameter name="diesel"/>
    </define-basic-event>
    <define-basic-event name="diesel-B">
      <label>diesel B fails to start</label><parameter name="diesel"/>
    </define-basic-event>
    <define-basic-event name="pump-A">
      <label>feed pump A fails</label><float value="0.01"/>
    </define-basic-event>
    <define-basic-event name="pump-B">
      <label>feed pump B fails</label><float value="0.01"/>
    </define-basic-event>
    <define-basic-event name="operator">
      <label>bleed is not started</label><float value="0.03"/>
    </define-basic-event>
    <define-basic-event name="tank">
      <label>feed tank is empty</label><float value="1e-5"/>
    </define-basic-event>
    <define-basic-event name="fuel">
      <label>no diesel fuel</label><float value="1e-4"/>
    </define-basic-event>
    <define-basic-event name="battery">
      <label>DC power is lost</label><float value="2e-5"/>
    </define-basic-event>
  </model-data>
</opsa-mef>
