<?xml version="1.0"?>
<opsa-mef>
  <define-initiating-event name="Leak" event-tree="Response"/>
  <define-event-tree name="Response">
    <define-functional-event name="Cooling"/>
    <define-functional-event name="Venting"/>
    <define-sequence name="Safe"/>
    <define-sequence name="Release"/>
    <define-sequence name="Damage"/>
    <initial-state>
      <fork functional-event="Cooling">
        <path state="works">
          <collect-formula><not><gate name="NoCooling"/></not></collect-formula>
          <sequence name="Safe"/>
        </path>
        <path state="fails">
          <collect-formula><gate name="NoCooling"/></collect-formula>
          <fork functional-event="Venting">
            <path state="works">
              <collect-formula><not><gate name="NoVenting"/></not></collect-formula>
              <sequence name="Release"/>
            </path>
            <path state="fails">
              <collect-formula><gate name="NoVenting"/></collect-formula>
              <sequence name="Damage"/>
            </path>
          </fork>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>

  <define-fault-tree name="Systems">
    <define-gate name="NoCooling">
      <or>
        <basic-event name="power"/>
        <atleast min="2">
          <basic-event name="A"/>
          <basic-event name="B"/>
          <basic-event name="C"/>
        </atleast>
      </or>
    </define-gate>
    <define-gate name="NoVenting">
      <or>
        <basic-event name="power"/>
        <basic-event name="valve"/>
      </or>
    </define-gate>
    <define-CCF-group name="pumps" model="beta-factor">
      <members>
        <basic-event name="A"/>
        <basic-event name="B"/>
        <basic-event name="C"/>
      </members>
      <distribution>
        <exponential><parameter name="pump-rate"/><system-mission-time/></exponential>
      </distribution>
      <factor level="3"><float value="0.05"/></factor>
    </define-CCF-group>
  </define-fault-tree>

  <model-data>
    <define-parameter name="pump-rate" unit="hours-1">
      <lognormal-deviate><float value="2e-4"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </define-parameter>
    <define-basic-event name="power">
      <exponential><float value="1e-6"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="valve"><float value="0.01"/></define-basic-event>
  </model-data>
</opsa-mef>
