//! The options of other solvers that only steer their search or their messages, and so may be ignored.

/// Whose command line an option belongs to.
pub(super) enum Dialect {
    /// `--name`, `--no-name` or `--name=VALUE`, as in CaDiCaL and Kissat.
    Cadical,
    /// `--name VALUE` or `--name=VALUE`.
    CryptoMiniSat,
    /// `-name`, `-no-name` or `-name=VALUE`.
    MiniSat,
}

/// The dialect of a tuning option, given with its dashes and without `no-`.
pub(super) fn dialect(option: &str) -> Option<Dialect> {
    let lists = [
        ("--", CADICAL_AND_KISSAT, Dialect::Cadical),
        ("--", CRYPTOMINISAT, Dialect::CryptoMiniSat),
        ("-", MINISAT, Dialect::MiniSat),
    ];
    lists.into_iter().find_map(|(dashes, names, dialect)| {
        let name = option.strip_prefix(dashes)?;
        names.split_whitespace().any(|known| known == name).then_some(dialect)
    })
}

/// Of CaDiCaL sc2021 and 2.2.1, and Kissat 4.0.4.
const CADICAL_AND_KISSAT: &str = "\
    ands arena arenacompact arenasort arenatype backbone backboneeffort backbonemaxrounds
    backbonerounds backbonethresh basic bigbigfraction block blockmaxclslim blockminclslim
    blockocclim bump bumpreason bumpreasondepth bumpreasonlimit bumpreasonrate bumpreasons
    bumpreasonslimit bumpreasonsrate check checkassumptions checkconstraint checkfailed checkfrozen
    checkproof checkwitness chrono chronoalways chronolevelim chronolevels chronoreusetrail color
    colors colour colours compact compactint compactlim compactmin condition conditioneffort
    conditionint conditionmaxeff conditionmaxrat conditionmineff conditionreleff congruence
    congruenceand congruenceandarity congruenceands congruencebinaries congruenceite congruenceites
    congruenceonce congruencexor congruencexorarity congruencexorcounts congruencexors cover
    covereffort covermaxclslim covermaxeff coverminclslim covermineff coverreleff decay decompose
    decomposerounds deduplicate deduplicateallinit default definitioncores definitions
    definitionticks defraglim defragsize eagersubsume eagersubsumelim elim elimands elimaxeff
    elimbackward elimboundmax elimboundmin elimclslim elimdef elimdefcores elimdefticks elimeffort
    elimequivs eliminate eliminatebound eliminateclslim eliminateeffort eliminateinit eliminateint
    eliminateocclim eliminaterounds elimineff elimint elimites elimlimited elimmaxeff elimmineff
    elimocclim elimprod elimreleff elimrounds elimsubst elimsum elimxorlim elimxors emadecisions
    emafast emagluefast emaglueslow emajump emalevel emasize emaslow ematrailfast ematrailslow
    embedded equivalences exteagerreasons exteagerrecalc externallrat extract factor
    factorcandrounds factorcheck factordelay factoreffort factorhops factoriniticks factorsize
    factorstructural factorthresh factorunbump fastel fastelclslim fastelim fastelimbound
    fastelimclslim fastelimocclim fastelimrounds fasteloccs fastelrounds fastelsub flush flushfactor
    flushint flushproof focusedtiers force forced forcephase forward forwardeffort ifthenelse ilb
    incdecay incdecayint incremental inprobeint inprobing inprocessing instantiate instantiateclslim
    instantiateocclim instantiateonce jumpreasons log logsort lucky luckyassumptions luckyearly
    luckylate mineffort minimize minimizedepth minimizeticks modeinit modeint otfs phase phasesaving
    plain preprocess preprocessbackbone preprocesscongruence preprocessfactor preprocessinit
    preprocesslight preprocessprobe preprocessrounds preprocessweep probe probeeffort probehbr
    probeinit probeint probemaxeff probemineff probereleff proberounds probethresh profile promote
    radixsortlim randec randecfocused randecinit randecint randeclength randecstable realtime
    recomputetier reduce reducehigh reduceinit reduceint reducelow reduceopt reducetarget
    reducetier1glue reducetier2glue relax relaxed reluctant reluctantint reluctantlim reluctantmax
    reorder reorderinit reorderint reordermaxsize rephase rephaseinit rephaseint report reportall
    reportsolve restart restartint restartmargin restartmarginfocused restartmarginstable
    restartreusetrail restoreall restoreflush reverse sat score scorefactor shrink shrinkreap
    shuffle shufflequeue shufflerandom shufflescores simplify smallclauses stabilize stabilizefactor
    stabilizeinit stabilizeint stabilizemaxint stabilizeonly stable statistics stats
    stubbornIOfocused substitute substituteeffort substituterounds subsume subsumebinlim
    subsumeclslim subsumeeffort subsumeint subsumelimited subsumemaxeff subsumemineff subsumeocclim
    subsumereleff subsumestr sweep sweepclauses sweepcomplete sweepcountbinary sweepdepth
    sweepeffort sweepfliprounds sweepmaxclauses sweepmaxdepth sweepmaxvars sweeprand sweepthresh
    sweepvars target terminateint ternary ternaryeffort ternarymaxadd ternarymaxeff ternarymineff
    ternaryocclim ternaryreleff ternaryrounds ternarythresh tier1 tier1limit tier1minglue
    tier1relative tier2 tier2limit tier2minglue tier2relative transitive transitiveeffort
    transitivekeep transred transredeffort transredmaxeff transredmineff transredreleff tumble unsat
    verbose vivify vivifycalctier vivifydemote vivifyeffort vivifyflush vivifyfocusedtiers
    vivifyinst vivifyirr vivifyirred vivifyirredeff vivifymaxeff vivifymineff vivifyonce
    vivifyredeff vivifyreleff vivifyretry vivifyschedmax vivifysort vivifythresh vivifytier1
    vivifytier1eff vivifytier2 vivifytier2eff vivifytier3 vivifytier3eff walk walkeffort walkfullocc
    walkinitially walkmaxeff walkmineff walknonstable walkredundant walkreleff warmup";

/// Of version 5.11.4.
const CRYPTOMINISAT: &str = "\
    adjustglue allpresimp autodisablegauss blockingglue branchstr bva bva2lit bvaeveryn bvalim bvato
    cardfind confbtwsimp confbtwsimpinc decbased detachverb detachxor diffdeclevelchrono distill
    distillbin distillincconf distillirredalsoremratio distillirrednoremratio distillmaxm
    distillminconf distillshuffleeveryn distillsort distilltier0ratio distilltier1ratio emptyelim
    eratio everylev1 everylev2 forcepreservexors fullwatchconseveryn gatefindto gates
    gaussusefulcutoff gluecut0 gluecut1 gluehist implicitmanip implstrto implsubsto intree
    intreemaxm lev1usewithin locgmult lwrbndblkrest maxgluehistltlimited maxmatrixcols maxmatrixrows
    maxnummatrices maxnumsimppersolve maxxormat maxxorsize memoutmult minmatrixrows moreminim
    moremorealways moremoreminim mult mustconsolidate mustrenumber nextm nonstop occirredmaxmb
    occredmax occredmaxmb occsimp otfhyper polar preschedule presimp ratiogluegeom recur renumber
    restartprint rstfirst savemem scc schedsimp schedule sls slsbumptype slsccnraspire slseveryn
    slsgetphase slsmaxmem slstobump slstobumpmaxpervar slstype strengthen strmaxt strstimelim
    sublonggothrough substimelim substimelimbinratio substimelimlongratio tern ternbincreate
    terncreate ternkeep terntimelim updateglueonanalysis useallmatrixes varelim varelimcheckres
    varelimmaxmb varelimover varelimto varsperxorcut verb verballrestarts verbrestart verbstat
    walksatruns weakentimelim xor xorfindtout yalsatmems";

/// Of version 2.2.
const MINISAT: &str = "\
    asymm ccmin-mode cl-lim cla-decay elim gc-frac grow luby phase-saving pre rcheck rfirst rinc
    rnd-freq rnd-init rnd-seed simp-gc-frac sub-lim var-decay verb";
