"""`client.analyze`. The overloads only inform type checkers: any kind works without one."""

from typing import Any, Literal, overload

from reliverdict.client.connection import Connection, path_of
from reliverdict.client.runs import schemas_of
from reliverdict.schemas.concerns import ConcernsResult
from reliverdict.schemas.conditional_failure import ConditionalFailureResult, LifeTableResult
from reliverdict.schemas.crow_amsaa import CrowAmsaaResult
from reliverdict.schemas.design import DesignResult
from reliverdict.schemas.fit import FitResult
from reliverdict.schemas.life import DescribeResult, SurvivalResult
from reliverdict.schemas.life_functions import DistributionResult, DistributionTableResult
from reliverdict.schemas.life_test_plan import LifeTestPlanResult
from reliverdict.schemas.limit_state import SimulationResult
from reliverdict.schemas.portfolio import PortfolioResult
from reliverdict.schemas.safety import (
    BinomialPlanResult,
    BinomialTestResult,
    BootstrapTestResult,
    OperatingCharacteristicsResult,
    PValueCurveResult,
)
from reliverdict.schemas.sign_test import SampleReliabilityResult, SignTestResult
from reliverdict.schemas.systems import SystemResult
from reliverdict.schemas.weibayes import WeibayesResult


class Analyses:
    _connection: Connection

    @overload
    def analyze(self, kind: Literal["binomial-test"], /, **request: Any) -> BinomialTestResult: ...
    @overload
    def analyze(self, kind: Literal["binomial-plan"], /, **request: Any) -> BinomialPlanResult: ...
    @overload
    def analyze(
        self, kind: Literal["bootstrap-test"], /, **request: Any
    ) -> BootstrapTestResult: ...
    @overload
    def analyze(self, kind: Literal["p-value-curve"], /, **request: Any) -> PValueCurveResult: ...
    @overload
    def analyze(
        self, kind: Literal["operating-characteristics"], /, **request: Any
    ) -> OperatingCharacteristicsResult: ...
    @overload
    def analyze(self, kind: Literal["distribution"], /, **request: Any) -> DistributionResult: ...
    @overload
    def analyze(
        self, kind: Literal["distribution-table"], /, **request: Any
    ) -> DistributionTableResult: ...
    @overload
    def analyze(self, kind: Literal["describe"], /, **request: Any) -> DescribeResult: ...
    @overload
    def analyze(self, kind: Literal["survival"], /, **request: Any) -> SurvivalResult: ...
    @overload
    def analyze(self, kind: Literal["fit"], /, **request: Any) -> FitResult: ...
    @overload
    def analyze(self, kind: Literal["weibayes"], /, **request: Any) -> WeibayesResult: ...
    @overload
    def analyze(self, kind: Literal["life-test-plan"], /, **request: Any) -> LifeTestPlanResult: ...
    @overload
    def analyze(self, kind: Literal["life-table"], /, **request: Any) -> LifeTableResult: ...
    @overload
    def analyze(
        self, kind: Literal["conditional-failure"], /, **request: Any
    ) -> ConditionalFailureResult: ...
    @overload
    def analyze(self, kind: Literal["simulation"], /, **request: Any) -> SimulationResult: ...
    @overload
    def analyze(self, kind: Literal["sign-test"], /, **request: Any) -> SignTestResult: ...
    @overload
    def analyze(
        self, kind: Literal["sample-reliability"], /, **request: Any
    ) -> SampleReliabilityResult: ...
    @overload
    def analyze(self, kind: Literal["design"], /, **request: Any) -> DesignResult: ...
    @overload
    def analyze(self, kind: Literal["concerns"], /, **request: Any) -> ConcernsResult: ...
    @overload
    def analyze(self, kind: Literal["test-portfolio"], /, **request: Any) -> PortfolioResult: ...
    @overload
    def analyze(self, kind: Literal["crow-amsaa"], /, **request: Any) -> CrowAmsaaResult: ...
    @overload
    def analyze(self, kind: Literal["system"], /, **request: Any) -> SystemResult: ...
    @overload
    def analyze(self, kind: str, /, **request: Any) -> Any: ...
    def analyze(self, kind: str, /, **request: Any) -> Any:
        """The result of an analysis, at once. For one that may take over a minute, use a run."""
        _, result = schemas_of(kind)
        return self._connection.post(result, path_of("/v1/analyses", kind), request)
