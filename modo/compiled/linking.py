"""Optimise a kernel once, together with all that it calls.

numba optimises each function twice and emits its machine code, then does so again inside each
caller. Here a callee is a *part*, which stays as LLVM's intermediate code. Only the *whole*, the
kernel that Python calls, is optimised and emitted. No arithmetic is reordered either way.

This relies on numba's internals, so it is imported only with a version that is tested.
"""

import gc
from typing import Any

import numba
from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from modo.compiled.machine_code import calls_in_a_circle


class WholeLibrary(JITCodeLibrary):
    def _run(self, passes: Any, module: Any) -> None:
        passes.run(module, self._builder())

    def _builder(self) -> Any:
        config: Any = numba.config
        tuning = binding.create_pipeline_tuning_options(speed_level=int(config.OPT))
        tuning.loop_vectorization = bool(config.LOOP_VECTORIZE)
        tuning.slp_vectorization = False
        tuning.loop_interleaving = False  # it pays only in loops far longer than a population
        return binding.create_pass_builder(self._codegen._tm, tuning)  # noqa: SLF001

    def _optimize_functions(self, module: Any) -> None:
        """Just enough for numba to see which of its reference counts cancel."""
        module.data_layout = self._codegen._data_layout  # noqa: SLF001
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.add_refprune_pass()
        self._run(passes, module)

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:  # a callee
                function.linkage = binding.Linkage.internal  # so it is dropped once it is inlined
        builder = self._builder()
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)


class PartLibrary(WholeLibrary):
    def _optimize_final_module(self) -> None:
        if calls_in_a_circle(self._final_module):
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if not calls_in_a_circle(self._final_module):
            self._set_code_aside()
        super()._finalize_final_module()

    def _set_code_aside(self) -> None:
        """Keep a copy for callers, and leave no function to be emitted."""
        self._finalize_dynamic_globals()
        self._finalized = True
        self._get_module_for_linking()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = binding.Linkage.internal
        passes = binding.create_new_module_pass_manager()
        passes.add_global_dead_code_eliminate_pass()
        self._run(passes, self._final_module)


class WholeCompiler(Compiler):
    library_class = WholeLibrary

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.library = self.library_class(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        was_collecting = gc.isenabled()
        gc.disable()  # it would search the compiler's many small objects again and again
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class PartCompiler(WholeCompiler):
    library_class = PartLibrary
